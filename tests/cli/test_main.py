from robauction.cli.main import build_parser


def test_a_repeated_flag_is_never_dropped_in_silence(capsys):
    flags = ["--buyers", "3", "--buyers", "4", "--sheet", "Old", "--sheet", "New", "--model", "averse"]
    arguments = build_parser().parse_args(["solve", "scenario.json", *flags, "--model", "averse"])
    assert (arguments.buyers, arguments.sheet, arguments.model) == (4, "New", "averse")
    assert capsys.readouterr().err.splitlines() == [
        "Note: --buyers takes one setting, so 4 replaces 3.",
        "Note: --sheet takes one setting, so New replaces Old.",
    ]
