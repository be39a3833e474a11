"""Rules as books, Wikipedia and students' programs write them."""

import pytest

from sipso.engine.typed.examples import PAPER_HUB_RULE, PAPER_RULE
from sipso.engine.typed.reader import read_rule
from sipso.problems.formula.tree import FormulaError

TEXTBOOK = "v = w*v + c1*r1*(p - x) + c2*r2*(g - x)"
# Each is the textbook's rule. A blank line lies between two.
SPELLINGS = r"""
v(t+1) = w*v(t) + c1*r1*(pbest - x(t)) + c2*r2*(gbest - x(t))
x(t+1) = x(t) + v(t+1)

v(t + 1) = w v(t) + c1 r1 (p(t) - x(t)) + c2 r2 (g(t) - x(t)); x = x + v

v_i(t) = w v_i(t-1) + c_1 r_1 (p_i - x_i(t-1)) + c_2 r_2 (p_g - x_i(t-1))
x_i(t) = x_i(t-1) + v_i(t)

v(t) = w*v(t) + c1*r1*(p - x(t)) + c2*r2*(g - x(t))

v_{id} = w v_{id} + c_1 r_1 (p_{id} - x_{id}) + c_2 r_2 (p_{gd} - x_{id})
x_{id} = x_{id} + v_{id}

vid = w * vid + c1 * rand() * (pid – xid) + c2 * Rand() * (pgd – xid)      (1a)
xid = xid + vid      (1b)

vi,d ← w vi,d + φp rp (pi,d-xi,d) + φg rg (gd-xi,d)

v_{i,d} ← ω v_{i,d} + φ_p r_p (p_{i,d} − x_{i,d}) + φ_g r_g (g_d − x_{i,d})

vᵢ ← ωvᵢ + c₁r₁(pᵢ − xᵢ) + c₂r₂(g − xᵢ)

𝑣ᵢᵗ⁺¹ = 𝑤𝑣ᵢᵗ + 𝑐₁𝑟₁(𝑝ᵢ − 𝑥ᵢᵗ) + 𝑐₂𝑟₂(𝑔 − 𝑥ᵢᵗ)

v = wv + c1r1(p-x) + c2r2(g-x)

v = w·v + c1×r1×(p_best − x) + c2×r2×(g_best − x).

V_i^{t+1} = W \cdot V_i^t + c_1 U_1^t (P_{best}^t - X_i^t) + c_2 U_2^t (G_{best}^t - X_i^t)

V_i^d \leftarrow w V_i^d + c_1 rand1_i^d (pbest_i^d - X_i^d) + c_2 rand2_i^d (gbest^d - X_i^d)

v_{k+1}^i = w v_k^i + c_1 r_1 (p_k^i - x_k^i) + c_2 r_2 (p_k^g - x_k^i)
x_{k+1}^i = x_k^i + v_{k+1}^i

v_{i,j}^{(k+1)} = w v_{i,j}^{(k)} + c_1 r_1 (p_{i,j}^{(k)} - x_{i,j}) + c_2 r_2 (g_j - x_{i,j})

v_{ij}(t + 1) = w * v_{ij}(t) + c_{1}r_{1j}(t)[y_{ij}(t) − x_{ij}(t)]
                + c_{2}r_{2j}(t)[\hat{y}_{j}(t) − x_{ij}(t)]

$$\vec{v}_{i}(t+1) = \omega \vec{v}_{i}(t) + c_{1}r_{1}[\vec{p}_{i}(t) - \vec{x}_{i}(t)] +
c_{2}r_{2}[\vec{g}(t) - \vec{x}_{i}(t)]$$
$$\vec x_i(t+1) = \vec x_i(t) + \vec v_i(t+1)$$

\begin{align}
\mathbf{v}_i^{t+1} &= \omega\mathbf{v}_i^t + c_1\mathbf{r}_1 \odot \left(\mathbf{p}_{best,i} -
\mathbf{x}_i^t\right) + c_2\mathbf{r}_2 \odot \left(\mathbf{g}_{\text{best}} -
\mathbf{x}_i^t\right) \\
\mathbf{x}_i^{t+1} &= \mathbf{x}_i^t + \mathbf{v}_i^{t+1}
\end{align}

{\displaystyle {\vec {v}}_{i}\gets \omega {\vec {v}}_{i}+c_{1}r_{1}({\vec {p}}_{i}-{\vec {x}}_{i})+
c_{2}r_{2}({\vec {g}}-{\vec {x}}_{i})}

v_{t+1} = w\,v_t + c_1r_1(x_{pbest} - x_t) + c_2r_2(x^{gbest} - x_t)

v_i\left(t+1\right) = wv_i\left(t\right) + c_1r_1(\text{pBest}_i - x_i) +
c_2r_2(\mathit{gBest} - x_i)

v_t+1 = w*v_t + c1*r1*(p - x_t) + c2*r2*(g - x_t); x_t+1 = x_t + v_t+1

v' = w v + U(0, c1) ⊗ (p - x) + U(0, c2) ⊗ (g - x), x' = x + v'

v = w v + c_1 r_1 (p - x) + c_2 r_2 (g - x), where r_1, r_2 ~ U(0, 1)

v = w v + a (p - x) + b (g - x), where a = c1 r1 and b = c2 r2

φ_1 = c_1 r_1; \varphi_2 = c_2 r_2; v = w v + phi1 (p - x) + \phi_2 (g - x)

v[] = w * v[] + c1 * rand() * (pbest[] - present[]) + c2 * rand() * (gbest[] - present[])
present[] = present[] + v[]

v[i] = w*v[i] + c1*r1*(p[i] - x[i]) + c2*r2*(p[g] - x[i])
x[i] += v[i]

v[i][d] = w*v[i][d] + c1*random.random()*(pbest[i][d] - x[i][d]) \
    + c2*random.uniform(0, 1)*(gbest[d] - x[i][d])

v[t+1] = w*v[t] + c1*r1*(p - x[t]) + c2*r2*(g - x[t])

v *= w
v += c1*r1*(p - x)  # memory
v += c2*r2*(g - x)  # imitation
x += v

v_new = w*v_old + c1*r1*(p - x_old) + c2*r2*(g - x_old)
x_new = x_old + v_new

new_velocity = w*velocity + c1*r1*(personal_best - position) + c2*r2*(global_best - position)
velocity = new_velocity
position = position + velocity

r1, r2 = np.random.rand(2)
V = w * V + c1*r1*(pbest - X) + c2*r2*(gbest - X)
X = X + V

r1 = rng.random((N, D))
r2 = np.random.uniform(0, 1, size=X.shape)
V[i, :] = w * V[i, :] + self.c1 * r1 * (P_best[i, :] - X[i, :]) + self.c2 * r2 * (G_best - X[i, :])

r1, r2 = np.random.rand(self.size, self.dim), np.random.rand(*self.positions.shape)
self.velocities = (
    self.w * self.velocities +
    self.c1 * r1 * (self.p_best_positions - self.particles) +
    self.c2 * r2 * (self.g_best_position - self.particles)
)
self.particles += self.velocities

inertia = w * particle.velocity
cognitive = c1 * np.random.random() * (particle.best_position - particle.position)
social = c2 * np.random.random() * (swarm.best_position - particle.position)
particle.velocity = inertia + cognitive + social

vel_own = c1*r1*(self.pos_best_i[i] - self.position_i[i])
vel_all = c2*r2*(pos_best_g[i] - self.position_i[i])
self.velocity_i[i] = w*self.velocity_i[i] + vel_own + vel_all

% Velocity
particle(i).Velocity = w*particle(i).Velocity ...
    + c1*rand(VarSize).*(particle(i).Best.Position - particle(i).Position) ...
    + c2*rand(VarSize).*(GlobalBest.Position - particle(i).Position);
particle(i).Position = particle(i).Position + particle(i).Velocity;  % move

v(i,:) = w*v(i,:) + c1*rand*(pbest(i,:) - x(i,:)) + c2*rand(1,D).*(gbest - x(i,:));

v(i,j) = w*v(i,j) + c1*rand(1)*(pbest(i,j) - x(i,j)) + c2*rand(size(x)).*(gbest(j) - x(i,j));

V[i,] <- w*V[i,] + c1*runif(d)*(P[i,] - X[i,]) + c2*runif(1)*(G - X[i,])

// one step
const r1 = Math.random();
double r2 = Math.random();
velocities[i][d] = w * velocities[i][d] + c1 * r1 * (pBest[i][d] - particles[i][d]) +
  c2 * r2 * (globalBest[d] - particles[i][d]);

Velocity = inertia*Velocity + C1*rand1()*(PBest - Position) + C2*rand2()*(GBest - Position)

v = w*v + c1*r1*(p - x) + ...
    c2*r2*(g - x);

v = w*v + c1*r1*(p - x) ...  % its own
    + c2*r2*(g - x)  # and so on...
x = x + v

v[s][j] = w*v[s][j] + c1*r1*(pbest[s][j] - x[s][j]) + c2*r2*(gbest[j] - x[s][j])

v[p][dim] = w*v[p][dim] + c1*r1[p]*(pbest[p][dim] - x[p][dim]) + c2*r2*(gbest[dim] - x[p][dim])
x[p][dim] += v[p][dim]

v(p_idx, d2) = w*v(p_idx, d2) + c1*r1*(pbest(p_idx, d2) - x(p_idx, d2)) +
    c2*r2*(gbest(d2) - x(p_idx, d2))

v = w*v
  - c1*r1*(x - p)
  - c2*r2*(x - g)
x = v + x

x = x + w*v + c1*r1*(p - x) + c2*r2*(g - x)
"""


@pytest.mark.parametrize("text", SPELLINGS.strip().split("\n\n"))
def test_the_textbooks_rule_in_many_spellings(text):
    rule = read_rule(text)
    assert rule.form == "single"
    assert rule.reads == {"w", "v", "c1", "c2", "p", "g", "x"}


@pytest.mark.parametrize(
    "text",
    [
        PAPER_HUB_RULE,
        "v = w v + mean(U(0, c1 + c2) (q - x))",
        "φ = c1 + c2; v = w v + φ mean(rand() (q - x))",
        "x = x + w*v + np.mean((c1 + c2)*np.random.rand()*(q - x))",
    ],
)
def test_the_hubs_rule_in_many_spellings(text):
    assert read_rule(text).form == "fully"


SUMMED = "v = v + 1/k*sum(4*rand()*(q - x))"


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("v_i = w v_i + c_1 r_1 (p_i - x_i) + c_2 r_2 (l_i - x_i)", PAPER_RULE),
        ("v = w*v + c1*r1*(pbest - x) + c2*r2*(lbest[i] - x)", PAPER_RULE),
        (r"v_i = v_i + \frac{1}{k_i} \sum_{j \in N(i)} U(0, 4) (p_j - x_i)", SUMMED),
        (r"v_i = v_i + \frac{1}{k_i} \sum_{j \in \mathcal{N}_i} 4 r_j (p_j - x_i)", SUMMED),
        (r"v_{id} = v_{id} + \frac1k \sum_{j=1}^{k_i} 4 r_{jd} (p_{jd} - x_{id})", SUMMED),
        ("v = v + (1/k) Σⱼ U(0, 4)(pⱼ − x)", SUMMED),
        ("v = v + (1/k) ∑ 4 rand() (q − x)", SUMMED),
        ("v = v + 1/k * sum_j 4 rand() (p[j] − x[i])", SUMMED),
        ("v = sum(q - x)*w + ∑(q - x) rand()", "v = sum(q - x)*w + sum((q - x)*rand())"),
        ("a(t) = 1 - t; v(t+1) = a(t) v(t)", "v = (1 - t)*v"),
        ("v_new = w*v; v = v_new; x = x + v_new", "v = w*v"),
        ("v = r1 U[0, 2] t(1 - t)", "v = r1*(2*rand())*t*(1 - t)"),
        (r"x \sim \mathcal{N}(g, 1)", "x = g + randn()"),
        (r"\chi = 0.73; v = χ[v + r_1(p - x)]", "v = 0.73*(v + r1*(p - x))"),
        ("K = 0.73; v = K*v + k", "v = 0.73*v + k"),
        ("w_max = 0.9; w_{min} = 0.4; w = w_max - (w_max - w_min)t; v = w v",
         "v = (0.9 - (0.9 - 0.4)*t)*v"),
        ("w_i = 0.9, w_f = 0.4\nw(t) = w_i + w_f t\nv(t+1) = w(t) v(t)", "v = (0.9 + 0.4*t)*v"),
        ("ω = 0.99^t; v = ωv", "v = pow(0.99, t)*v"),
        ("v(t+1) = p - x(t); x(t+1) = x(t) + v(t)", "x = x + v"),
        ("v_old = v; v = p - x; x = x + v - v_old", "x = x + (p - x) - v"),
        ("v_max = 2; v = np.clip(v, -v_max, v_max)", "v = min(max(v, -2), 2)"),
        ("v = Math.max(-1, Math.min(1, v))", "v = max(-1, min(1, v))"),
        ("x = (p + g)/2 + |p - g| N(0, 1)", "x = (p + g)/2 + abs(p - g)*randn()"),
        ("x = np.random.normal((p + g)/2, abs(p - g))", "x = (p + g)/2 + abs(p - g)*randn()"),
        ("mean = (p + g)/2; x = gauss(mean, 2)", "x = (p + g)/2 + 2*randn()"),
        ("v = uniform(2, 3)", "v = 2 + (3 - 2)*rand()"),
        ("v = r*(g - x)", "v = rand()*(g - x)"),
        ("v = (p - x)² cos(2πt) + e^-t", "v = (p - x)^2*cos(2*pi*t) + e^(-t)"),
        ("d = 3; v = x^d", "v = x^3"),
        ("größe = 2; Δx = größe*p; x = x + Δx", "x = x + 2*p"),
        ("xx = 2; v = xx", "v = 2"),
        ("iteration = 2; iterations = 5; v = w(iteration)/iterations", "v = w*2/5"),
    ],
)  # fmt: skip
def test_a_spelling_gives_the_program_that_was_meant(text, meant):
    assert read_rule(text).parts == read_rule(meant).parts


# § marks the place that the error must point at.
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("§", "empty"),
        ("§w*v + r1*(p - x)", "must give a name its value"),
        ("v = w*v\n§c1*r1*(p - x)", "must give a name its value"),
        ("v = w*v; §w = 0.5", "last line must set v or x"),
        ("§x = x + v; v = w*v", "Put this line last"),
        ("v = w*v + §foo", "unknown name 'foo'. A rule knows x, v, p or pbest"),
        ("v = w*(v + p§", "closing"),
        ("v = §a*v; a = 2; v = v", "before it has a value"),
        ("v = §χ*(v + c1*r1*(p - x))", "χ = 0.7298; c1 = 2.05"),
        ("v = v + §φ_1*(p - x)", "both for c1 and for c1*r1"),
        ("v = §local_best - x", "both for p and for l"),
        ("v = §self.best_position - x", "Whose best"),
        ("v = §best[i] - x[i]", "Whose best"),
        ("w = 0.9 - 0.5*t/§T; v = w*v", "from 0 to 1"),
        ("v = §K*v", "constriction"),
        ("§p = (pbest + gbest)/2; x = p", "Choose another name"),
        ("vi = w*vi + r1*(§pi - xi)", "p_i or π"),
        ("v = r1*(x[j] - §x[i])", "different indices"),
        ("v_i = r1*(p_j - §x_i)", "different indices"),
        ("v = r1*(§x_g - x)", "unknown name"),
        ("v = x§[0]", "factor or an index"),
        ("v = x§(2)", "factor or an index"),
        ("v = x§[i+1] - x[i]", "factor or an index"),
        ("v = §x_{i+1} - x_i", "unknown name"),
        ("§v_{i+1} = w v_i", "last line"),
        ("v = §x1", "unknown name"),
        ("v(t+1) = v(t) + §v(t-1)", "another step"),
        ("v = x - §x(t-1)", "another step"),
        ("v = x - §x_old", "another step"),
        ("v(t) = x(t) - §x(t-1)", "another step"),
        ("v(t+1) = §x(t+1)", "before it has a value"),
        ("v(t+1) = w*v(t); x(t+1) = x(t) + §v(t-1)", "another step"),
        ("v(t+1) = w*v(t); x(t+1) = x(t) + §v(t+2)", "another step"),
        ("v_new = w*v; x = x + §v", "old v or the new one"),
        ("v = w*v; x = x + §v(t)", "old v or the new one"),
        ("vel = p - x; v = w*§v + vel", "one thing or two"),
        ("v = r1*p + §r_p*g", "one thing or two"),
        ("v = r*(p - x) + §r*(g - x)", "same draw again or a fresh one"),
        ("v = §w^t*v", "power or the step's number"),
        ("v = §rand(p - x)", "size, a range or a factor"),
        ("v = §rand(-1, 1)", "size, a range or a factor"),
        ("v = §rand(1, 2)", "size, a range or a factor"),
        ("v = §rand(0, c1)", "size, a range or a factor"),
        ("a = 2; v = §rand(a)", "size, a range or a factor"),
        ("x = §N(p, g)", "variance"),
        ("v = §q - x", "inside mean"),
        ("v = §mean(p) - x", "needs q"),
        ("v = mean(§p_j - x)", "own or an informer's"),
        ("v = ∑_j (§x_j - x_i)", "only its best"),
        ("v = ∑§_{j=1}^{N} q", "over the informers"),
        ("v = v/§norm(v)", "each coordinate alone"),
        ("v = §max(v)", "max(a, b)"),
        ("v = 1/2§x", "ambiguous"),
        ("v = 0§,7*v", "decimal"),
        ("§for i in range(n):\n    v[i] = w*v[i]", "one particle's step"),
        ("v = v §if r1 < 0.5 else 0", "Write a choice"),
        ("v = open(§'file')", "no meaning"),
        ("v = (r1 §< 0.5)*v", "Write a choice"),
        ("v = x[j] - §x", "different indices"),
        ("v = §best_particle - x", "Whose best"),
        ("v = §pop.best - x", "Whose best"),
        ("v = ∑_j §k_j (p_j - x)", "own degree"),
        ("v = §∑(q - x)^2", "sum(a^2) or sum(a)^2"),
        ("a = 0.9; v = §a(t)*v", "or a product"),
        ("v = §w(k)*v", "or a product"),
        ("v(t+1) = §w^t*v(t)", "power or the step's number"),
        ("x = §rand(lb, ub)", "size, a range or a factor"),
        ("x = §randn(mu, sigma)", "size, a range or a factor"),
        ("x = §runif(1, 2, 3)", "size, a range or a factor"),
        ("v = §rand(t)", "size, a range or a factor"),
        ("v =§", "value is missing"),
        ("v = w*v §% inertia", "comment with #"),
        ("v = r§[1]*v", "factor or an index"),
        ("c = 2; v = c§(1)*v", "factor or an index"),
        ("w = 0.4; v = §w(t - 1)*v", "or a product"),
        ("x = normal(g, 0§,5)", "decimal"),
        ("v, x = w*§v, x + v", "Give each name a line"),
        ("v = ∑§_{j in N, j} p_j", "over the informers"),
        ("§my.v = w*my.v + g - my.x", "'my.v' is not read. Write v alone"),
        ("v = w*v + g - §swarm[s].pos", "'swarm[s].pos' is not read. Write x alone"),
        ("v = §rnd.nextDouble()*(g - x)", "'rnd.nextDouble' is not read. For a draw between 0 and"),
        ("x = g + §gen.nextGaussian()", "write randn()"),
        ("v = §c1.r1*(p - x)", "Write * for a product"),
        ("x = g §± abs(p - x)", "± is not read. For either sign by chance, write + sign("),
        (r"x = g §\pm abs(p - x)", "For either sign by chance"),
        ("speed = w*§speed + g - x; x = x + speed", "Only x and v are kept"),
        ("v = rand()/§RAND_MAX", "already lies between 0 and 1"),
        ("w = 1 - §iter/max_iter; v = w*v", "Write iteration for the count"),
        ("v = w§(iteration)*v", "factor or an index"),
        ("v[s] = p§[other] - x[s]", "factor or an index"),
        ("v[s][j] = p[j][s] - §x[s][j]", "different indices"),
        ("§a, b = 1; v = a*b", "given one value"),
    ],
)
def test_what_is_unclear_is_refused_at_its_place(text, cause):
    with pytest.raises(FormulaError) as caught:
        read_rule(text.replace("§", ""))
    assert cause in caught.value.problem, str(caught.value)
    assert caught.value.at == text.index("§"), str(caught.value)
    assert str(caught.value).startswith("rule, at character")
