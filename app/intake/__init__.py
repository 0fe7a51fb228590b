"""The one reader of files, for reports and rounds alike.

    bytes -> sources -> tags and layout -> propose -> plan -> extract -> reports or round results

`propose` is the only place that guesses what anything means, and `extract` only obeys its plan.
"""
