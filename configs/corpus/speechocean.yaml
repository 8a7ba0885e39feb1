# Read sentences, with a closed language model of all prompts.
name: speechocean
train: {group: adults}
dev: {group: children, part: train}
test: {group: children}
