"""Remake old-against-new.png. Name an hourly year of Phoenix, such as the NSRDB's typical one."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt

import plantsim

BASINS, FLOWS = [1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24], [0, 10, 30, 100, 300]

figure, axes = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained", sharey=True)
for ax, (site, weather) in zip(
    axes, {"Phoenix, dry": sys.argv[1], "Miami, humid": "miami"}.items(), strict=True
):
    table = plantsim.sweep("lcpv-new", weather, {"still.basin_m2": BASINS, "still.wall_flow_l_h": FLOWS})
    water = table.pivot(index="still.basin_m2", columns="still.wall_flow_l_h", values="distillate_l")
    gain = 100 * (water.div(water[0], axis=0) - 1)
    print(site, gain.round(1), water.round(), sep="\n")
    for flow, style in zip(FLOWS[1:], (":", "-", "-.", "--"), strict=True):
        ax.plot(gain[flow], style, label=f"{flow} L/h")
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=10, linscale=1.2)
    ax.set_xticks([1, 2, 4, 8, 16], ["1", "2", "4", "8", "16"])
    ax.set_yticks(ticks := [0, 5, 10, 20, 50, 100], [f"{tick:+d}".replace("+0", "0") for tick in ticks])
    ax.minorticks_off()
    ax.grid(alpha=0.3)
    ax.set(ylim=(-1.5, 170), title=site, xlabel="Basin (m²)")
axes[0].set_ylabel("Water in a year, new over old (%)")
axes[1].legend(title="Wall flow", frameon=False)
figure.savefig(Path(__file__).with_name("old-against-new.png"), dpi=120)
