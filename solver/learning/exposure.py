"""The comparison that p rests on: people tied to more seeds than others like them, against fewer.

Who adopted never counts as anyone's exposure, so friends who merely resemble each other do not
look like spread. They only make the comparison noisier, which `Contrast.score` measures.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solver.learning.cascades import Flags
from solver.network import Network

Values = NDArray[np.float64]
Codes = NDArray[np.intp]

#: Simulated outcomes that show how alike friends would be from spread alone.
_RUNS_COMPARED = 12
#: A site's background is pulled towards the whole study's with the weight of this many people.
_PULL = 10


class Contrast:
    """Tests values of p against the outcomes of the people `known`, none of whom is a seed.

    Someone abstains with chance (1 − background)(1 − reach). The background may vary freely with
    the site, the number of ties, the seeds to be expected among those ties, and `covariates`.
    """

    def __init__(
        self,
        network: Network,
        seeds: Flags,
        known: Codes,
        adopted: Flags,
        sites: Codes,
        covariates: Values,
    ) -> None:
        starts, people, _ = network.incoming
        ties = sparse.csr_array((np.ones(len(people)), people, starts), (network.n, network.n))
        self._ties = ties[known]
        self._chances = _seeding_chances(seeds, sites, network.out_degrees)
        self.exposure: Values = self._ties @ seeds.astype(float)
        self._abstained = 1.0 - adopted
        self._sites = np.unique(sites[known], return_inverse=True)[1]
        self._members = sparse.csr_array(
            (np.ones(len(known)), (self._sites, np.arange(len(known))))
        )
        degrees = network.in_degrees[known]
        self._controls = np.column_stack(
            [degrees, np.log1p(degrees), self._ties @ self._chances, covariates[known]]
        )

    def score(self, reached: NDArray[np.float32], random: np.random.Generator) -> float:
        """By how many standard errors the exposed adopt more than these cascades would have them.

        `reached` is 0 or 1 in [runs, known], simulated at the p under test.
        """
        missed = 1 - reached.mean(0).astype(float)
        weights = np.maximum(missed, 1e-6)
        surplus = self._unexplained(self.exposure[:, None], weights)[:, 0]
        if weights @ surplus**2 < 1e-6:
            return 0.0
        unmoved = self._unmoved(missed)
        from_cascades = np.var(reached @ (surplus * unmoved).astype(np.float32), ddof=1)
        variance = from_cascades * (1 + 1 / len(reached))
        variance += surplus**2 @ (missed * unmoved * (1 - unmoved))
        some = reached[:: max(1, len(reached) // _RUNS_COMPARED)]
        simulated = (some == 0) & (random.random(some.shape, np.float32) < unmoved)
        variance *= self._resemblance(simulated, weights)
        return float(-surplus @ self._abstained / np.sqrt(max(variance, 1e-12)))

    def _unexplained(self, columns: Values, weights: Values) -> Values:
        """What weighted least squares on the sites and the controls leaves of each column."""
        both = np.column_stack([self._controls, columns])
        means = self._members @ (both * weights[:, None]) / (self._members @ weights)[:, None]
        controls, columns = np.hsplit(both - means[self._sites], [self._controls.shape[1]])
        weighted = controls.T * weights
        inverse = np.linalg.pinv(weighted @ controls, rcond=1e-10, hermitian=True)
        return columns - controls @ (inverse @ (weighted @ columns))

    def _unmoved(self, missed: Values) -> Values:
        """Each person's chance of abstaining if the cascade misses them: 1 − background."""
        overall = (self._abstained.sum() + 0.5) / (missed.sum() + 1)
        by_site = (self._members @ self._abstained + _PULL * overall) / (
            self._members @ missed + _PULL
        )
        return np.minimum(by_site, 1)[self._sites]

    def _resemblance(self, simulated: Flags, weights: Values) -> float:
        """How much more the contrast would vary, had others been the seeds, than in simulation."""
        outcomes = np.column_stack([self._abstained, simulated.T])
        residuals = self._unexplained(outcomes / weights[:, None], weights) * weights[:, None]
        scatter = self._chances @ (self._ties.T @ residuals) ** 2
        return max(1.0, float(scatter[0] / max(scatter[1:].mean(), 1e-9)))


def _seeding_chances(seeds: Flags, sites: Codes, degrees: Codes) -> Values:
    """Each person's chance of being a seed, going by their site and how many people they sway."""
    bands = np.log2(degrees + 1).astype(np.intp)
    chances = np.full(len(seeds), seeds.mean())
    for groups in (bands, sites) * 5:
        chances *= (np.bincount(groups, seeds) / np.maximum(np.bincount(groups, chances), 1e-12))[
            groups
        ]
    return np.minimum(chances, 1)
