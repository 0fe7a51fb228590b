"""The verdict on a whole report, one rule to a file. Start at `report.py`.

Each rule carries its mark from the manual: [source], [seen], [recalled] or [ours].
"""
