"""Published lifetime models. Every model that a file here makes at its top level becomes a choice in study files.

Most are products of the same three factors, with other coefficients:

- a power of the swing ΔT (the Coffin-Manson law), because a larger swing strains the joints further;
- an exponential of 1 / T (Arrhenius' law), because hot materials degrade faster;
- a function of the heating time t_on, because a longer pulse gives the joints more time to creep.
"""

from relialib.base.plugins import import_all
from relialib.wearout.lifetime import LifetimeModel


def published_models() -> dict[str, LifetimeModel]:
    """Return the lifetime models that come with the library.

    Returns
    -------
    dict
        Each model by the name that study files use: the constant `SEMIKRON_BASEPLATE` is "semikron-baseplate".

    Examples
    --------
    >>> rl.published_models()["lesit"]
    <Lesit: model: LESIT; a: 302500; alpha: -5.039; activation_energy: 9.89e-20>
    """
    names = {name: value for module in import_all(__name__) for name, value in vars(module).items()}
    return {name.lower().replace("_", "-"): value for name, value in names.items() if isinstance(value, LifetimeModel)}
