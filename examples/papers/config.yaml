seed: 2021
analyses: []
rules: papers.smk
