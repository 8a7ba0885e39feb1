"""hmmlearn and pomegranate, as engines and as targets of export."""
