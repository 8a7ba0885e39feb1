# Twelve h-vowel-d words, one an utterance.
name: hillenbrand
train: {group: men}
dev: {group: women}
test: {group: children}
