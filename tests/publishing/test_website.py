from bankcapital.publishing.website import fingerprint


def test_the_cache_follows_the_library_and_data_but_not_prose(tmp_path):
    seen = [fingerprint(tmp_path, tmp_path)]
    for name, content in [("a.py", "1"), ("a.py", "2"), ("printed.csv", "3"), ("page.md", "4")]:
        (tmp_path / name).write_text(content)
        seen.append(fingerprint(tmp_path, tmp_path))
    assert len(set(seen[:4])) == 4
    assert seen[4] == seen[3]
