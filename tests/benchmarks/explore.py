"""Time one move of a slider in `sd.explore`, from the new value to the finished picture."""

import statistics
import time

import symdisc as sd

CASES = [
    ("a/(s+a)", ["tustin", "zoh"], "a"),
    ("wn^2/(s^2 + 2 zeta wn s + wn^2)", ["tustin", "zoh"], "zeta"),
    ("(s^2+0.5s+9)/(s^2+5s+9)", ["tustin", "tustin prewarp=3"], "prewarp"),
    ("K (s+1)/(s (s+2)(s^2+s+4))", ["forward_euler", "tustin", "zoh", "matched"], "K"),
    ("10 exp(-0.25s)/(s^2+3s+10)", ["tustin", "zoh"], "T"),
]
MOVES = 20


def main():
    print(f"{'system':36}{'methods':>8}{'first (s)':>11}{'median (s)':>12}{'slowest (s)':>13}")
    sd.explore("1/s")  # loads Matplotlib and its fonts
    for system, methods, moved in CASES:
        start = time.process_time()
        panel = sd.explore(system, 0.2, methods)
        first = time.process_time() - start
        seconds = []
        for move in range(MOVES):
            start = time.process_time()
            panel.sliders[moved if move % 2 else "T"].value *= 1.037
            seconds.append(time.process_time() - start)
        print(
            f"{system:36}{len(methods):8}{first:11.3f}{statistics.median(seconds):12.3f}{max(seconds):13.3f}"
        )


if __name__ == "__main__":
    main()
