"""A report's title block: who made it, when, and from which inputs."""

import hashlib
import json
from datetime import date

from relialib import __version__
from relialib.analysis.breakdown import runs_of
from relialib.study.assessment import Assessment
from relialib.study.file.writing import portable_settings

DIGEST_DIGITS = 16
NOT_GIVEN = "not given"


def title_block(result: Assessment) -> dict[str, str]:
    """Return the entries of a report's title block.

    Parameters
    ----------
    result : Assessment
        What `relialib.assess` returned for a study and its own profile. The digest knows only the study and its files,
        and not a profile or a lifetime model that was made in Python.

    Returns
    -------
    dict
        The author, the revision, today's date, relialib's version and a digest of the inputs, each by its heading.

    Examples
    --------
    >>> study = rl.load_case("dab").replace({"report.revision": "B"})
    >>> block = title_block(rl.assess(study))
    >>> block["Author"], block["Revision"]
    ('not given', 'B')
    """
    report = result.study.report
    return {
        "Author": (report.author or "").strip() or NOT_GIVEN,
        "Revision": (report.revision or "").strip() or NOT_GIVEN,
        "Date": date.today().isoformat(),
        "relialib": __version__,
        "Digest of the inputs": _inputs_digest(result),
    }


def _inputs_digest(result: Assessment) -> str:
    """Return a hash of the settings, and of what each profile, device and lifetime curve held when it was read.

    The study's file counts by its settings alone, so its comments, its name and its [report] table have no effect.
    """
    study = result.study
    settings = portable_settings(study)
    del settings["name"]
    profiles = [list(run.profile.hashes.values()) for _, run in runs_of(result.stress)]
    hashes = result.inputs.files.hashes
    devices = [hashes[choice.file] for choice in study.devices.values()]
    curve = hashes.get(study.lifetime.table or "")
    # The keys are not sorted, as the order of parts or of spreads decides which gets which random numbers.
    inputs = json.dumps([settings, profiles, devices, curve])
    return hashlib.sha256(inputs.encode()).hexdigest()[:DIGEST_DIGITS]
