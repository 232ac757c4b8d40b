"""
Assign people to shifts
=======================

Each row of the matrix is one person's day, each column is a place on a shift, and the costs are
people's dislikes. A cost of ``inf`` keeps a row to the shifts of its own day, so nobody works two.
There are more rows than places, and those that are left over are days off.
"""

import matplotlib.pyplot as plt
import numpy as np

from nx_maxflow_extra import assignment

people = ["Ada", "Bo", "Chen", "Dev", "Eli", "Fay", "Gus"]
days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
needed = {"early": 2, "late": 2, "night": 1}
shifts = [(day, time) for day in days for time in needed]
dislike = np.random.default_rng(1).integers(0, 10, (len(people), len(shifts)))

person, day = np.divmod(np.arange(len(people) * len(days)), len(days))
shift = np.repeat(np.arange(len(shifts)), [needed[time] for _, time in shifts])
is_that_day = day[:, None] == shift // len(needed)
working, places = assignment(np.where(is_that_day, dislike[person][:, shift], np.inf))
rows, columns = person[working], shift[places]
print("Shifts worked:", dict(zip(people, np.bincount(rows).tolist(), strict=True)))

figure, ax = plt.subplots(figsize=(8, 3.8), layout="constrained")
figure.colorbar(ax.imshow(dislike, cmap="Oranges", vmin=0), label="dislike", shrink=0.7)
ax.scatter(columns, rows, s=90, color="#14507a")
ax.vlines(np.arange(2.5, len(shifts) - 1, 3), -0.5, len(people) - 0.5, color="white", linewidth=3)
ax.set_xticks(range(len(shifts)), [f"{day} {time}" for day, time in shifts], rotation=90)
ax.set_yticks(range(len(people)), people)
ax.set_title(f"The rota of least dislike, {dislike[rows, columns].sum()} in all")
plt.show()
