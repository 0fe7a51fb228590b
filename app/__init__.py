"""Does this fuel meet its specification, given that no test is exact?"""

__version__ = "0.2.0"
