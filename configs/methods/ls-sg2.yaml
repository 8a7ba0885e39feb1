# Linear scaling that takes Sg2 to the training speakers' mean (Wang 2009, Eq. 15).
ls-sg2:
  family: {_target_: asrnorm.warps.Linear}
  measure: [detected-sg2]
