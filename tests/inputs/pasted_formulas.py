"""Functions as people paste them, with a line of dashes between two. Written for these tests."""

import re


def _each(text):
    return [part.strip("\n") for part in re.split(r"(?m)^---$", text)]


def _named(text):
    """The line of dashes names what the function equals."""
    parts = re.split(r"(?m)^--- (.+)\n", text)[1:]
    return list(zip(parts[::2], parts[1::2]))


# Python itself says what these are worth. Each defines f.
PYTHON = _each(r'''
import numpy as np

def f(x, a=20, b=0.2, c=2*np.pi):
    """Ackley's function.

    Its minimum is 0, at x = (0, ..., 0); 100% of runs should find it.
    """
    x = np.asarray(x, dtype=float)
    d = len(x)
    sum_sq = np.sum(x**2)
    sum_cos = np.sum(np.cos(c * x))
    term1 = -a * np.exp(-b * np.sqrt(sum_sq / d))
    term2 = -np.exp(sum_cos / d)
    return term1 + term2 + a + np.exp(1)
---
import math
def f(genes):
	firstSum = 0.0
	secondSum = 0.0
	for c in genes:
		firstSum += c**2.0
		secondSum += math.cos(2.0*math.pi*c)
	n = float(len(genes))
	return -20.0*math.exp(-0.2*math.sqrt(firstSum/n)) - math.exp(secondSum/n) + 20 + math.e
---
def f(x: np.ndarray) -> float:
    w = 1 + (x - 1) / 4
    head = np.sin(np.pi * w[0]) ** 2
    middle = np.sum((w[:-1] - 1) ** 2 * (1 + 10 * np.sin(np.pi * w[:-1] + 1) ** 2))
    tail = (w[-1] - 1) ** 2 * (1 + np.sin(2 * np.pi * w[-1]) ** 2)
    return float(head + middle + tail)
---
from math import pi, sin
def f(xs):
    w = [1 + (x - 1) / 4 for x in xs]
    total = sin(pi * w[0])**2
    for wi in w[:-1]:
        total += (wi - 1)**2 * (1 + 10 * sin(pi * wi + 1)**2)
    return total + (w[len(w) - 1] - 1)**2
---
def f(x):
    w = []
    for v in x:
        w.append(1 + (v - 1) / 4)
    s = 0
    for i in range(len(w) - 1):
        s = s + (w[i] - 1)**2 * w[i + 1]
    return s
---
def f(x):
    n = x.shape[0]
    z = np.zeros(n)
    for i in range(n):
        z[i] = (i + 1) * x[i]
    return np.dot(z, z) + z[1]
---
def f(x):
    result = 0
    for i in range(len(x) - 1):
        xi, x_next = x[i], x[i + 1]
        result += 100 * (x_next - xi ** 2) ** 2 + (xi - 1) ** 2
    return result
---
def f(x):
    return sum(100 * (b - a**2)**2 + (1 - a)**2 for a, b in zip(x, x[1:]))
---
def f(x):
    s = 0
    for i, (a, b) in enumerate(zip(x[:-1], x[1:]), start=2):
        s += i * (2*b**2 - a)**2
    return (x[0] - 1)**2 + s
---
def f(x):
    left, right = x[:-1], x[1:]
    return (100 * (right - left**2)**2 + (1 - left)**2).sum()
---
def f(x):
    s, p = 0, 1
    for i, xi in enumerate(x):
        s += xi**2 / 4000
        p *= np.cos(xi / np.sqrt(i + 1))
    return s - p + 1
---
def f(x):
    sum = 0
    prod = 1
    for i in range(1, len(x) + 1):
        sum = sum + x[i-1]**2
        prod = math.cos(x[i-1] / math.sqrt(i)) * prod
    return 1 + sum/4000 - prod
---
def f(x, m: int = 10):
    i = np.arange(1, x.size + 1)
    return -np.sum(np.sin(x) * np.sin(i * x**2 / np.pi)**(2 * m))
---
def f(x, m=10):
    y = 0
    for j, v in enumerate(x, 1):
        y -= math.sin(v) * math.sin(j * v * v / math.pi) ** (2 * m)
    return y
---
def f(x):
    x1 = x[0]; x2 = x[1]
    a, b, c = 1, 5.1 / (4 * np.pi**2), 5 / np.pi
    r = 6
    s = 10
    t = 1 / (8 * np.pi)
    return a * (x2 - b * x1**2 + c * x1 - r)**2 + \
        s * (1 - t) * np.cos(x1) + s
---
def f(
    position: "list[float]",
    A: float = 10.0,  # the ripples' height
) -> "float":
    N = len(position)
    return (A * N
            + sum([x**2 - A * math.cos(2 * math.pi * x)
                   for x in position]))
---
def f(X):
    x, y = X
    first = 1 + (x + y + 1)**2 * (19 - 14*x + 3*x**2 - 14*y + 6*x*y + 3*y**2)
    second = 30 + (2*x - 3*y)**2 * (18 - 32*x + 12*x**2 + 48*y - 36*x*y + 27*y**2)
    return first * second
---
def f(x, y):
    r2 = x**2 + y**2
    x -= 1
    return 0.5 + (np.sin(r2)**2 - 0.5) / (1 + 0.001*r2)**2 + x
---
def f(theta, phi_2, xy):
    return theta - 2*phi_2 + 3*xy
---
def f(x2, x1, size=None):
    lambda_ = 3
    return x2 - lambda_ * x1
---
f = lambda x2, x1: x2 - 3*x1
---
def f(z):
    a, b, c = z
    return a*b + np.sum(z**2) / len(z) + z[-1]
---
SHIFT = np.array([1.0, -2.0, 0.5])
f = lambda x: np.sum((x - SHIFT)**2) + np.mean(x)
---
def f(x):
    weights = [1, 10, 100]
    return sum(w * v**2 for w, v in zip(weights, x))
---
def f(x):
    o = (3, -1, 2, 5)
    s = 0
    for i in range(len(x)):
        s += (x[i] - o[i])**2
    return s
---
def f(x):
    s1 = s2 = 0
    for i in range(1, 6):
        s1 += i * np.cos((i + 1) * x[0] + i)
        s2 += i * np.cos((i + 1) * x[1] + i)
    return s1 * s2
---
def f(x, a=0.5, b=3, k_max=10):
    total = 0
    for v in x:
        for k in range(k_max + 1):
            total += a**k * np.cos(2 * np.pi * b**k * (v + 0.5))
    return total - len(x) * sum(a**k * np.cos(np.pi * b**k) for k in range(k_max + 1))
---
def f(x):
    total = 0
    for k in range(1, 4):
        total += (np.sum(x**k) - k)**2
    return total
---
def square(t):
    return t * t

def valley(a, b, steep=100):
    return steep * square(b - square(a))

def f(x):
    return sum(valley(x[i], x[i+1]) for i in range(len(x) - 1)) + np.sum(square(x - 1))
---
def f(x):
    worst = 0
    for v in x:
        worst = max(worst, abs(v))
    return worst
---
@njit
def f(x):
    assert len(x) >= 2, "too short"
    x = x - 1
    x = x * 2
    length = np.linalg.norm(x)
    e = 3
    return 1 - np.cos(2 * np.pi * length) + 0.1 * length + e + np.e + x[1]
---
def f(x):
    d = x[1:] - x[:-1]
    return d[0] + d[-1] + np.sum(d[1:] * d[:-1]) / len(d) + np.sum(d[-2:])
---
def f(x):
    k = np.arange(1, len(x))
    return np.sum(k * x[k] - x[k - 1]**2)
---
def f(x):
    y = 1
    for _ in range(3):
        y = y * y + x[0]
    return y + x[1]
---
def f(x):
    y = np.sum(x**2, axis=-1)
    y /= 2
    y **= 2
    return np.sum(y) + x[1]
---
def f(x):
    mean = sum(x) / len(x)
    s = 2
    for v in x: s = (v - mean)**2 + s - v % 2
    return s
---
def f(position): return sum(x**2 for x in position)
---
import numpy as xp
from math import log10 as log
f = lambda x: log(2 + xp.sum(x**2)) + x.T @ x + np.sin(x)[0]
---
def f(x):
    o = [0.5] * len(x)
    return np.sum(x - o) + x.dot(x)
---
k = 3
def u(v, a, unused=None, k=k, m=4):
    return k * max(abs(v) - a, 0)**m
k = 5
def f(x, verbose=False):
    return sum(u(v, 1, m=2) for v in x) + u(x[1], 0, 7) * k
---
def f(x):
    v, z = 5, x.copy()
    z -= sum(v for v in x)
    return np.sum(x * z) + v + np.sum(x[:-1][:2]) + len(x[3:])
---
def f(x):
    e = 2
    from math import e
    sum = lambda t: 3 * t
    return sum(e * x[0]) + sum(np.pi * len([pi for pi in x]))
''')

ROWS = _each("""
def f(X):
    d = X.shape[1]
    return 10*d + (X**2 - 10*np.cos(2*np.pi*X)).sum(axis=1)
---
def f(X):
    a = X[:, :-1]
    b = X[:, 1:]
    return np.sum(100*(b - a**2)**2, axis=1) + X[:, 0]
""")

OTHERS = _named(r"""
--- ackley
function [y] = ackley(xx, a, b, c)
%%%%%%%%%%%%%%%%%%%%
% ACKLEY  It's a function(x) with many ripples; xx = [x1, x2, ..., xd]
%%%%%%%%%%%%%%%%%%%%
d = length(xx);
if (nargin < 4)
    c = 2*pi;
end
if nargin < 3, b = 0.2; end
if nargin == 1
    a = 20;
end
squares = 0; waves = 0;
for ii = 1:d
	xi = xx(ii);
	squares = squares + xi^2;
	waves = waves + cos(c*xi);
end
y = -a*exp(-b*sqrt(squares/d)) ... the funnel
    - exp(waves/d) + ...
    a + exp(1);
end
--- levy
function y = levy(v)
d = numel(v);
w = zeros(1, d);
for k = 1:d
    w(k) = 1 + (v(k) - 1)/4;
end
sum = 0;
for k = 1:(d-1)
    wi = w(k);
    new = (wi-1)^2 * (1 + 10*(sin(pi*wi+1))^2);
    sum = sum + new;
end
y = (sin(pi*w(1)))^2 + sum + (w(end)-1)^2 * (1 + (sin(2*pi*w(d)))^2);
--- rosenbrock
function f = banana(x)
%{
Its valley is curved.
%}
  n = size(x, 2);
  f = sum(100*(x(:,2:n) - x(:,1:n-1).^2).^2 + (1 - x(:,1:n-1)).^2, 2);
return
--- rosenbrock
function f = banana(x)
i = 1:length(x)-1;
f = sum(100*(x(i+1) - x(i).^2).^2 + (1 - x(i)).^2);
endfunction
--- griewank
function z = griewank(x)
s = 0; p = 1;
for j = 1:length(x); s = s+x(j)^2; end
for j = 1:length(x), p = p*cos(x(j)/sqrt(j)); end
z = s/4000-p+1;
--- sphere
function y = outer(x)
y = sum(inner(x));
end
function s = inner(v)
s = v.^2;
end
--- 3*sphere
s = 3;  % kept by the handle
f = @(x) s*sum(x.^2);  % whatever follows
s = 4;
--- (x - 1)**2 + (y + 2)**2 + (z - 3)**2
o = [1 -2 3];
f = @(x) sum((x - o).^2);
--- ackley
ackley <- function(xx, a=20, b=0.2, c=2*pi)
{
  ## It's Ackley's.
  d <- length(xx)
  sum.sq <- sum(xx^2)
  waves = sum(cos(c*xx))
  y <- -a * exp(-b*sqrt(sum.sq/d)) -
    exp(waves/d) + a + exp(1)
  return(y)
}
--- levy
levy <- function(p) {
  d <- length(p); w <- 1 + (p - 1)/4
  wi <- w[1:(d-1)]
  sum <- sum((wi-1)^2 * (1 + 10*sin(pi*wi + 1)^2))
  sin(pi*w[1])^2 + sum + (w[d]-1)^2 * (1 + sin(2*pi*w[d])^2)
}
--- griewank
function(x) {
  ii <- c(1:length(x))
  c <- 4000
  sum(x^2)/c - prod(cos(x/sqrt(ii))) + 1
}
--- rosenbrock
f <- function(par) {
  total <- 0
  for (i in 2:length(par)) {
    total <- total + 100*(par[i] - par[i-1]^2)^2 + (1 - par[i-1])^2
  }
  total
}
--- sphere
f <- function(x) {
  s <- numeric(length(x))
  for (i in seq_along(x)) s[i] <- x[i]^2
  sum(s)
}
--- (x - 1)**2 + (y + 2)**2 + (z - 3)**2
f <- function(x, centre = c(1, -2, 3)) sum((x - centre)^2)
--- -cos(v).mean()
function(x) {
  n <- length(x)
  -sum(cos(x))/n
}
--- -cos(v).sum()
function(x) {
  n <- length(x)
  -sum(cos(x))
}
--- v.clip(0).sum()
function(x) { w <- pmax(x, 0); sum(w) }
--- (x - 1)**4 + y**4
n = 4
(x-1)^n + y^n
--- sphere
D = 2; sum(x**2)
--- 6*x**2 + y**2
a*x^2 + y^2, where a = 6
--- (x + y)**2 + 2*(x + y)
f(a, b) = u^2 + v, where v = 2u and u = a + b.
--- 2*x + 3*y
f(x, y) = a x + b y
a = 2, b = 3
--- sin(sqrt(x**2 + y**2)) / sqrt(x**2 + y**2)
r = sqrt(x^2 + y^2)  # the radius
z = sin(r)/r
--- 2*x + y
lambda = 2
lambda*x + y
--- 3*x*y
y = 3y; xy
--- x**2 + 1 + 2*(y**2 + 1)
g(t) = t^2 + 1
g(x) + 2g(y)
--- 0.5*x + 2*y
α = 0.5; β₁ = 2
α x + β₁y
--- levy
f(x) = \sin^2(\pi w_1) + \sum_{i=1}^{d-1} (w_i-1)^2 [1 + 10\sin^2(\pi w_i+1)]
  + (w_d-1)^2 [1 + \sin^2(2\pi w_d)], \text{ where } w_i = 1 + \frac{x_i-1}{4}
--- 3 + (i*v).sum()
k = 3; k + \sum_{k=1}^n k x_k
--- sphere
s = 0
for i = 1:n
  s = s + x(i)^2;
end
--- x**2 + y**2
f(x,y) = x^2 + y^2   (3)
--- x**2 + y
x^2 + y, (2.1a)
--- sphere
f(x) = \sum_{i=1}^{n} x_i^2 \quad (2)
--- sphere
\sum_{i=1}^{n} x_i^2 \label{eq:sphere} \tag{2}
""")

# The line of dashes gives the line at fault, and words of the cause.
REFUSED = _named("""
--- 2 Conditions are not read
def f(x):
    if x[0] > 0:
        return x[0]**2
    return x[1]**2
--- 3 Conditions are not read
def f(x):
    a = x[0]
    return a if a else x[1]
--- 3 while is not read
def f(x):
    s = 0
    while s < 3:
        s += x[0]
--- 4 inner sum cannot depend
def f(x):
    s = 0
    for i in range(len(x)):
        s += np.sum(x[:i+1])**2
    return s
--- 4 inner sum cannot depend
def f(x):
    s = 0
    for v in x:
        s += np.sum(x * v)
    return s
--- 5 earlier rounds
def f(x):
    s = run = 0
    for v in x:
        run += v
        s += run**2
    return s
--- 4 earlier rounds
def f(x):
    s = 0
    for v in x:
        s = 2*s + v
    return s
--- 4 earlier rounds
def f(x):
    s = 0
    for v in x:
        s = v - s
    return s
--- 4 after its loop
def f(x):
    for v in x:
        t = v**2
    return t
--- 3 before the loop
def f(x):
    for v in x:
        y = y + v
    return y
--- 3 before the first
def f(x):
    s = 0
    for i in range(len(x)):
        s += x[i] * x[i-1]
    return s
--- 3 before the first
function(x) {
  s <- 0
  for (i in seq_along(x)) s <- s + x[i-1]
  s
}
--- 3 runs outside w
def f(x):
    w = x[:-1]
    return sum(w[i] for i in range(len(x)))
--- 5 may only give names
def f(x):
    s = 0
    for v in x:
        s += v
        return s
--- 3 else is not read
def f(x):
    s = 0
    for v in x:
        s += v
    else:
        s = 0
    return s
--- 2 before it has a value
function f = g(x)
i = 1:length(i);
f = sum(x(i));
--- 3 is for matrices
function z = f(x)
w = [1; 2];
z = sum((x*w).^2);
--- 2 entries are set only
def f(x):
    x[0] = 0
    return np.sum(x)
--- 2 entries are set only
function y = f(x)
x(1) = 0;
y = sum(x);
--- 2 entries are set only
z = x - 1
z[0] = x[1]
y = sum(z)
--- 3 may share this array
def f(x):
    z = x
    z -= 1
    return np.sum(x * z)
--- 2 not the last line
def f(x):
    x.sort()
    return x[0]
--- 3 join and repeat lists
def f(x):
    a = [1, 2]
    return np.sum(x * (2 * a))
--- 2 Matrices are not read
def f(x):
    A = np.array([[1, 2], [3, 4]])
    return np.sum(A * x)
--- 2 Matrices are not read
function y = f(x)
A = [1 2
     3 4];
y = sum(A(3)*x);
--- 2 Give it a value
def f(x, a):
    return a * x[0]
--- 2 not among the function's variables
def f(x):
    return x[0] + z
--- 2 runs over the points
def f(X):
    n = len(X)
    return np.sum(X, axis=1) / n
--- 3 starts afresh
function(x) {
  x[1]^2
  + x[2]^2
}
--- 3 1:(n-1) or (1:n)-1
function(x) {
  s <- 0
  for (i in 1:length(x)-1) s <- s + x[i]
  s
}
--- 3 Write that, or x1
function(x) {
  w <- x - 1
  sum(max(w, 0))
}
--- 3 step
function y = f(x)
y = 0;
for i = 1:2:length(x)
  y = y + x(i);
end
--- 3 Leave one out
def f(x):
    return x[0]
def g(x):
    return x[1]
--- 3 function alone
def f(x):
    return x[0]
print(f([1, 2]))
--- 2 never closed
def f(x):
    a = (x[0] + 1
    return a
--- 1 before it has a value
a = 2n
n = 3
a*x
--- 2 Write them alike
N = 3
sum(x)/n
--- 2 go on with the one above
a = 4
-x^2
--- 1 left out with dots
x(1) + x(2) + ...
+ x(9)
--- 9 at most 1,000 numbers
a = x + y
a = a*a
a = a*a
a = a*a
a = a*a
a = a*a
a = a*a
a = a*a
a = a*a*a*a
a
""")
