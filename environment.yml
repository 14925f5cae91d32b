# conda env create --file environment.yml && conda activate relialib
name: relialib
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - charset-normalizer==3.5.3
      - filelock==4.6.2
      - fonttools==4.69.1
      - ipywidgets==8.1.9
      - jupyterlab==4.7.0
      - latex2mathml==3.81.1
      - lazy-loader==0.6
      - matplotlib==3.11.2
      - nbconvert==7.18.0
      - nbval==0.11.0
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - papermill==2.7.0
      - pillow==13.0.0
      - pvlib==0.16.1
      - pydantic==2.14.4
      - pytest==9.2.0
      - python-calamine==0.11.0
      - schemdraw==0.23
      - scipy==1.17.1
      - tqdm==4.70.2
      - ziamath==0.13
      - --editable .
