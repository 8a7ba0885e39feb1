# Training on randomly warped copies of the speech (Jaitly and Hinton 2013), and no warp at test time.
vtlp:
  steps: []
  vtlp: true
