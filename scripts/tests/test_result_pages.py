"""Writing the sections of a page in results/."""

from benchmarks import pages


def test_a_campaign_replaces_its_own_section_and_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "RESULTS", tmp_path)
    page = pages.Page("fleets", "Fleets", dict.fromkeys(["depots", "prizes"]))
    page.replace("prizes", ["# Prizes", "Old."])
    page.replace("depots", ["# Depots", "## Large", "Kept."])
    page.replace("prizes", ["# Prizes", "New."])
    assert (tmp_path / "fleets.md").read_text().split("\n\n") == [
        "# Fleets",
        "- [Depots](#depots)\n- [Prizes](#prizes)",
        *('<a id="depots"></a>', "## Depots", "### Large", "Kept."),
        *('<a id="prizes"></a>', "## Prizes", "New.\n"),
    ]
