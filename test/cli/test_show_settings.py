from swarm_planner.configure import known_keys, load_settings


def test_the_printed_settings_explain_every_key_and_read_back(command, tmp_path):
    status, printed, _ = command("settings", "--set", "fleet.size=3")
    assert status == 0
    assert all(field.description and f"\n{key}: " in f"\n{printed}" for key, field in known_keys().items())
    (tmp_path / "all.yaml").write_text(printed)
    assert load_settings([tmp_path / "all.yaml"]) == load_settings([], ["fleet.size=3"])
