# In the checkout: conda env create --file environment.yml && conda activate relialib
# Binder builds from this file too. The bounds are those of pyproject.toml.
name: relialib
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - charset-normalizer>=3.3
  - filelock>=3.13
  - fonttools>=4.50
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - matplotlib-base>=3.10
  - nbconvert-core>=7.16.5
  - nbval>=0.11
  - numba>=0.61.2
  - numpy>=2.1.3
  - pandas>=2.2.2
  - papermill>=2.6
  - pillow>=10.3
  - pvlib>=0.13.1
  - pydantic>=2.9
  - pytest>=8.3
  - python-calamine>=0.3
  - scipy>=1.15
  - tqdm>=4.66
  - pip
  - pip: # relialib itself, and the few packages that come from PyPI
      - schemdraw>=0.21
      - ziamath>=0.13
      - --editable .[matlab]
