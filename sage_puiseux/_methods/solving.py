"""The field's methods for systems of equations, and for guessing."""

from .._base.aliases import Given
from .._common.arguments import as_integer
from .._common.classes import SeriesElement, SeriesField
from .._operations.guessing import guessed
from .._operations.systems import Solution, solution_beginning_with, solutions_in


class Solving(SeriesField):
    def solve(
        self, equations: Given, unknowns: Given = None, *others: Given, solution_dict: bool = False
    ) -> list[Solution | dict[str, SeriesElement]]:
        r"""
        Return all distinct solutions of a system in this field, each as a tuple.

        They are sorted by their first entries, as :meth:`roots` are, and then by the later ones.
        Infinitely many solutions raise a ``ValueError``, which gives their dimension.

        INPUT:

        - ``equations`` -- a list of polynomials in the unknowns and some of the field's variables,
          of polynomials over the field, or of symbolic equations or strings; one string with
          several equations; or an ideal. Unknowns may stand in denominators and under radicals,
          by the rules in :doc:`/equations`.
        - ``unknowns`` -- (default: all other variables, in their ring's order, or else by name) a
          list of the unknowns or their names, or these as separate arguments
        - ``solution_dict`` -- (default: ``False``) whether to give each solution as a dictionary
          whose keys are the names of the unknowns

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: R.<a,b> = K[]
            sage: K.solve([a*b - x, a^2 - x*b^2])
            [(-x^(3/4), -x^(1/4)),
             (-I*x^(3/4), I*x^(1/4)),
             (I*x^(3/4), -I*x^(1/4)),
             (x^(3/4), x^(1/4))]
            sage: K.solve('u = x/v, v = sqrt(u)', solution_dict=True)
            [{'u': x^(2/3), 'v': x^(1/3)}]
            sage: K.solve(['a*b = x'])
            Traceback (most recent call last):
            ...
            ValueError: the system has infinitely many solutions, of dimension 1; ...
        """
        unknowns = [unknowns, *others] if others else unknowns
        return solutions_in(self, equations, unknowns, solution_dict)

    def system_root(
        self,
        equations: Given,
        start: Given = None,
        unknowns: Given = None,
        *,
        solution_dict: bool = False,
    ) -> Solution | dict[str, SeriesElement]:
        r"""
        Return the one solution of a system whose entries begin with those of ``start``.

        Where the Jacobian is invertible at the start, as for a grammar, nothing is eliminated, so
        there can be many unknowns. It is a ``ValueError`` if no solution fits, or several do.

        INPUT:

        - ``equations``, ``unknowns``, ``solution_dict`` -- as for :meth:`solve`
        - ``start`` -- (optional) a finite series for each unknown, in a list or a dictionary. An
          entry that is 0, as all are by default, asks for an infinitesimal one. A start that solves
          the system is returned.

        EXAMPLES::

            sage: K.<p,q> = PuiseuxSeriesField(QQ)
            sage: A, B = K.system_root(['A = p*(1 + B)^2', 'B = q*(1 + A)^2']); A
            p + 2*p*q + 4*p^2*q + p*q^2 + 2*p^3*q + 12*p^2*q^2 + ...
            sage: A[10, 10], A == p*(1 + B)^2
            (3103161776, True)
            sage: K.system_root('W = p/(1 - B); B = q/(1 - B - W)', solution_dict=True)['W']
            p + p*q + p^2*q + 2*p*q^2 + p^3*q + 6*p^2*q^2 + ...
            sage: K.system_root(['a^2 + b = 2 + p', 'a*b = 1'], start=(-2, -1/2))
            Traceback (most recent call last):
            ...
            ValueError: no solution has the beginning (-2, -1/2); ...
        """
        return solution_beginning_with(self, equations, start, unknowns, solution_dict)

    def guess(self, data: Given, degree: Given = None) -> SeriesElement:
        r"""
        Return a conjecture: the algebraic series of least size that begins with the data.

        Nothing proves that it goes on as the source of the data does. The size is the number of
        monomials within the two degrees of its polynomial. Finding their coefficients must leave
        five data to spare; otherwise a ``ValueError`` says "none found". Data that follow from a
        pattern, such as the zeros of a series in `x^3` or the repetitions of each term, are not
        spare. In such data, a polynomial with `k < 6` unknown coefficients needs only `k - 1`
        confirmations beyond the pattern.

        INPUT:

        - ``data`` -- a list of coefficients, or a power, Laurent or Puiseux series with an O-term
        - ``degree`` -- (optional) the greatest degree in the unknown to try

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQ)
            sage: f = K.guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862])
            sage: f.minimal_polynomial(), f[10]
            (x*z^2 - z + 1, 16796)
            sage: K.guess(primes_first_n(40))
            Traceback (most recent call last):
            ...
            ValueError: none found: ...
            sage: K.guess([c for p in primes_first_n(10) for c in (p, 0, 0)])
            Traceback (most recent call last):
            ...
            ValueError: none found: ...
        """
        if self.ngens() > 1 or not self.one().dominates(self.gen()):
            raise ValueError("a guess needs a field in one variable, which is small")
        return guessed(
            self, data, None if degree is None else as_integer(degree, "degree", least=1)
        )
