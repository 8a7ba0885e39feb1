corpus:
  name: synthetic
  root: null
  train_name: null
  train_root: null
  lexicon: null
  lm: null
  grammar: null
  train:
    group: men
    gender: null
    age: null
    speakers:
    - synthetic-m01
    - synthetic-m02
    - synthetic-m03
    part: null
  dev:
    group: women
    gender: null
    age: null
    speakers:
    - synthetic-w05
    part: null
  test:
    group: children
    gender: null
    age: null
    speakers:
    - synthetic-w10
    part: null
  dev_share: 0.0
  utterances_alone: false
  encoding: null
  skip_unreadable: false
  run_commands: false
features:
  kind: mfcc
  sample_rate: 16000
  frame_ms: 25.0
  shift_ms: 10.0
  remove_dc: true
  preemphasis: null
  bank: null
  filters: null
  low_hz: 20.0
  high_hz: null
  cepstra: 7
  lifter: 22.0
  lpc_order: 12
  compression: 0.3333333333333333
  energy: c0
  deltas: 1
  cmn: speaker
  cmn_frames: speech
model:
  kind: monophone
  training: viterbi
  iterations: 16
  gaussians: 2
  states: null
  variance_floor: 0.01
  lda_mllt: false
  gender_dependent: false
train:
  fraction: 1.0
  normalized: false
decode:
  lm_weight: null
  word_penalty: null
  beam: 200.0
  max_active: 3000
  nbest: 0
  ngram_order: 2
methods:
  none:
    family:
      _target_: asrnorm.warps.Linear
    apply: filters
    measure: []
    reference_hz: null
    search: null
    grid: {}
    child_grid: null
    evaluations: 50
    search_s: null
    criterion: likelihood
    alignment: fresh
    nbest: 100
    jacobian: 0.0
    regions: 1
    scope: speaker
    supervised: false
    fmllr: false
    fmllr_blocks: false
    pool: false
    own_model: false
    brief_model: false
  auto:
    family:
      _target_: asrnorm.warps.Linear
    apply: filters
    measure: []
    reference_hz: null
    search: grid
    grid:
      alpha:
      - 0.7
      - 1.42
      - 0.03
    child_grid: null
    evaluations: 50
    search_s: 10
    criterion: decoding
    alignment: fresh
    nbest: 100
    jacobian: 0.0
    regions: 1
    scope: speaker
    supervised: false
    fmllr: true
    fmllr_blocks: true
    pool: true
    own_model: true
    brief_model: true
  rvtln:
    family:
      _target_: asrnorm.warps.Knee
      knee: 0.9
    apply: filters
    measure: []
    reference_hz: null
    search: grid
    grid:
      alpha:
      - 0.7
      - 1.1
      - 0.04
    child_grid: null
    evaluations: 50
    search_s: null
    criterion: likelihood
    alignment: fresh
    nbest: 100
    jacobian: 0.0
    regions: 2
    scope: utterance
    supervised: false
    fmllr: false
    fmllr_blocks: false
    pool: false
    own_model: false
    brief_model: false
grids:
  linear:
  - 0.7
  - 1.1
  - 0.04
  mel: null
  bark: null
enroll:
  words: all
  draws: 1
  phones: []
voice:
  detector: sg2dj
  age_class: auto
  beta: 0.5
resonances: null
experiment: null
engine: native
runner: local
cluster:
  address: null
  slurm: {}
jobs: 1
out: run
cache: null
seed: 0
provenance:
  corpus_fingerprint: d325a3aaec88f43486ead84a0282f0bb9d2aa685795dcd39af17f2e45e66ef19
  versions:
    python: 3.11.7
    asrnorm: 0.1.0
    numpy: 2.4.6
    scipy: 1.17.1
    numba: 0.68.1
    soundfile: 0.14.0
    jiwer: 4.0.0
    hydra-core: 1.3.8
