# Conda supplies Python. The packages come from the same pinned list that `make` uses, so the two cannot differ.
name: malariafit
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
