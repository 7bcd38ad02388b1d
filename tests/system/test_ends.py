"""When a run is steady, and events whose times differ by rounding."""

import re

import numpy as np
import pytest
from harness import box, flow

STRIP = {"Mesh/Lower corner": 0, "Mesh/Upper corner": 1, "Mesh/Cells": 8, "Mesh/Periodic": "x", "Output/Probes": 0.3}
WAVE = {**STRIP, **flow("euler", "1.5 + 0.05*sin(2*pi*x)", ("0.8", "0"))}
AT_REST = {**STRIP, **flow("euler"), "Mesh/Cells": 2, "Time/End": 100, "Time/Steady tolerance": 1e-6}


def test_a_wall_that_begins_to_slide_later_gives_couette_flow(run):
    settings = {**box((1, 2)), **flow("euler"), "Mesh/Periodic": "x", "Equations/Viscosity": 0.2, "Scheme/Degree": 2}
    for side in ("bottom", "top"):
        settings.update({f"Boundary {side}/Type": "no slip", f"Boundary {side}/Temperature": 1})
    settings.update({"Boundary top/v_x": "t < 1 ? 0 : 0.5*tanh(t - 1)", "Output/Probes": "0.3, 0"})
    result = run(None, {**settings, "Time/End": 100, "Time/Steady tolerance": 1e-6}, 2)
    assert result.summary["status"] == "steady" and "not steady" in result.out and not result.err
    assert result.last()["v_x"] == pytest.approx(0.25, abs=1e-4)


@pytest.mark.parametrize(
    "forcing, rho",
    [
        ({"Source/rho": "(exp(-4*(t - 3)^2) + exp(-4*(t - 30)^2))/sqrt(pi/4)"}, 3),
        ({"Source/rho": "(2 + (t > 40)) - rho"}, 3),
        ({"Sponge/Strength": 1, "Sponge/rho": "t < 40 ? 1 : 3"}, 3),
    ],
    ids=["two pulses", "in the state", "sponge"],
)
def test_a_lull_does_not_end_a_run(run, forcing, rho):
    result = run(None, {**AT_REST, **forcing})
    assert result.summary["status"] == "steady" and result.last()["rho"] == pytest.approx(rho, abs=1e-4)


def test_a_late_source_on_one_rank_counts_on_all_and_after_a_resume(run):
    settings = {**AT_REST, "Source/rho": "(x > 0.5)*(50 < t < 51)", "Time/End": 52, "Checkpoint/Interval": 100}
    folder = run(None, {**settings, "Time/Maximum steps": 25}, 2).folder
    mass = run(None, settings, 2, ["--resume"], folder=folder).history["total_rho"]
    assert mass[-1] / mass[0] == pytest.approx(1.5, abs=0.02)


def test_forcing_that_never_settles_runs_to_the_end_and_a_far_end_is_warned_of(run):
    assert run(None, {**AT_REST, "Source/rho": "0.1*max(0, sin(t - 4))", "Time/End": 12}).summary["time"] == 12
    result = run(None, {**AT_REST, "Source/rho": "exp(-t)", "Time/End": 1e9})
    assert result.summary["status"] == "steady" and "shorter pulse" in result.err
    assert result.last()["rho"] == pytest.approx(2, abs=1e-5)


@pytest.mark.parametrize("interval, start, end", [(0.1, 0.3, 0.5), (0.3, 0.9, 1.5)])
def test_averages_that_begin_at_a_frame_lose_no_frame_and_make_no_step(run, interval, start, end):
    plain = {**WAVE, "Output/Interval": interval, "Time/End": end, "Output/History interval": 1}
    plain["Time/Steady tolerance"] = 1e-3
    result = run(None, {**plain, "Output/Averages": "clock = t", "Output/Average from": start}, 2)
    assert result.probes["t"] == pytest.approx(interval * np.arange(6), abs=1e-15)
    assert result.summary["status"] == "finished" and result.summary["steps"] == run(None, plain).summary["steps"]
    assert result.last()["clock"] == pytest.approx((start + end) / 2, abs=1e-13)


def test_whole_steps_that_end_a_rounding_before_a_frame_write_it(run):
    settings = {**STRIP, **flow("euler"), "Output/History interval": 1, "Time/End": 0.1}
    interval = run(None, settings).history["t"][4] * (1 + 1e-15)
    times = run(None, {**settings, "Output/Interval": interval, "Time/End": 3 * interval}).probes["t"]
    assert times == pytest.approx(interval * np.arange(4), rel=1e-13)


def test_a_step_between_two_close_events_is_no_sign_of_steadiness(run):
    # The wave is so weak that such a step changes no digit.
    settings = {**WAVE, "Initial condition/rho": "1 + 1e-6*sin(2*pi*x)", "Output/History interval": 1}
    settings.update({"Output/Interval": 0.3, "Output/Averages": "rho", "Output/Average from": "0.3 + 1e-13"})
    assert run(None, {**settings, "Time/End": 0.5, "Time/Steady tolerance": 1e-3}).summary["status"] == "finished"


@pytest.mark.parametrize("first, second", [("0.3", "3*0.1"), ("3*0.1", "0.3")])
def test_a_resume_at_the_end_but_for_rounding_takes_no_step(run, first, second):
    settings = {**WAVE, "Output/Averages": "clock = t", "Checkpoint/Interval": 1, "Output/Average from": 0.1}
    before = run(None, {**settings, "Time/End": first})
    steps = before.summary["steps"]
    after = run(None, {**settings, "Time/End": second}, options=["--resume"], folder=before.folder)
    assert after.summary["steps"] == steps and after.summary["status"] == "finished" and len(after.probes["t"]) == 2
    anew = {**settings, "Output/Average from": second, "Time/End": 0.5}
    assert run(None, anew, options=["--resume"], folder=before.folder).last()["clock"] == pytest.approx(0.4)


def test_a_resume_cannot_average_from_before_its_averages_began(run):
    settings = {**WAVE, "Output/Averages": "clock = t", "Checkpoint/Interval": 1, "Output/Average from": 0.5}
    folder = run(None, {**settings, "Time/End": 1}).folder
    earlier = {**settings, "Time/End": 2, "Output/Average from": 0.2}
    run(None, earlier, 2, ["--resume"], 2, folder).says("Average from", "Set it to 0.5")
    result = run(None, {**earlier, "Output/Average from": 0}, options=["--resume"], folder=folder)
    assert re.findall(r"count from t = (.*)\.", result.out) == ["0.5"]
    assert result.last()["clock"] == pytest.approx(1.25)
