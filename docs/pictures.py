"""Write the README's two pictures from the outputs that the notebooks have stored."""

import base64
from pathlib import Path

from relialib.base.files import write_whole
from relialib.course.figures.scorecard import scorecard_figure
from relialib.course.pages.scorecard import scores_in
from relialib.plot.style import to_png
from relialib.reporting.notebooks import course_notebooks, read_notebook

HERE = Path(__file__).parent
SHOWN = ("05", "05-fig-14-16-unreliability")  # a notebook, and the name of its figure


def main() -> None:
    notebooks = {path.name[:2]: read_notebook(path) for path in course_notebooks()}
    write_whole(HERE / "scorecard.png", to_png(scorecard_figure(scores_in(*notebooks.values()))))
    (cell,) = [cell for cell in notebooks[SHOWN[0]].cells if SHOWN[1] in cell.source]
    (picture,) = [output.data["image/png"] for output in cell.outputs if "image/png" in output.get("data", {})]
    write_whole(HERE / "unreliability.png", base64.b64decode(picture))


if __name__ == "__main__":
    main()
