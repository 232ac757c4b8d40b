"""Shapes set aside for the benchmark of regret.

They measure how `auto` chooses on problems that it was not tuned on. Whoever tunes it should
neither read these modules nor time their shapes until the tuning is over.
"""
