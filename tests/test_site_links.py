"""The check that fails `python run.py docs`, which CI runs on the real site."""

from docs.links import broken_links


def test_a_missing_file_a_missing_anchor_and_a_load_from_the_network_are_each_found(tmp_path):
    site = tmp_path / "site"
    (site / "slides").mkdir(parents=True)
    (tmp_path / "outside.html").write_text("")
    (site / "a b.csv").write_text("")
    (site / "index.html").write_text('<h2 id="here"></h2><a href="#here"></a><img src="data:image/png;base64,">')
    sound = ["../index.html#here", "../a%20b.csv", "#", "https://example.org/paper"]
    broken = ["#here", "../../outside.html", "../index.html#gone", "index.html"]
    links = "".join(f'<a href="{address}"></a>' for address in sound + broken)
    (site / "slides/01.html").write_text(f'{links}<script src="https://example.org/x.js"></script>')
    assert {fault.partition(": ")[2] for fault in broken_links(site)} == {*broken, "https://example.org/x.js"}
