# Wang 2009's split: the 55 men of the train half against the 50 children of the test half.
name: tidigits
train: {group: men}
dev: {group: children, part: train}
test: {group: children}
