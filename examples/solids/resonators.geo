// Three rows of three resonators.
rows = 3;
Include "resonator.geo";
