# Connected digits from generated voices. Needs no download.
name: synthetic
train: {group: men}
dev: {group: women}
test: {group: children}
