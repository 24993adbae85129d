# The same packages as ./run installs, for those who use conda:
#   conda env create --file environment.yml && conda activate elelib
name: elelib
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable .
