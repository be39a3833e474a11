"""Rules that work, to start from."""

PAPER_RULE = "v = w*v + c1*r1*(p - x) + c2*r2*(l - x)"
PAPER_HUB_RULE = "v = w*v + mean((c1 + c2)*rand()*(q - x))"

# Each moves every particle.
EXAMPLES = {
    "The textbook's": "v = w*v + c1*r1*(pbest - x) + c2*r2*(gbest - x)",
    "Falling inertia": "w = 0.9 - 0.5*t\nv = w*v + c1*r1*(pbest - x) + c2*r2*(gbest - x)",
    "No randomness": "v = w*v + c1*0.5*(pbest - x) + c2*0.5*(gbest - x)",
    "Bare bones": "x = (pbest + gbest)/2 + abs(pbest - gbest)*randn()",
}
