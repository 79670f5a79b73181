/**
 * Variance, correlation and regression. Integers and NUMERIC use exact sums of squares. Floats use the updates of
 * Youngs and Cramer, which do not lose their digits when the mean is large beside the spread.
 */
import { Decimal } from '../../types/decimal.js';
import { floatOutOfRange } from '../../types/float.js';
import type { Integer, Value } from '../../types/value.js';
import type { Accumulator } from '../accumulator.js';
import { type AggregateOverload, define, type Definition } from '../definition.js';
import { INTEGER_TYPES } from '../numbers/arithmetic.js';
import { squareRoot } from '../numbers/decimal-math.js';
import { aggregate } from './aggregates.js';

const ZERO = new Decimal(0, 0);

class ExactSpread implements Accumulator {
  private count = 0;
  private sum = ZERO;
  private squares = ZERO;

  constructor(
    private readonly lostDegrees: number,
    private readonly takesRoot: boolean,
  ) {}

  add(value: Decimal | Integer): void {
    const decimal = value instanceof Decimal ? value : new Decimal(value, 0);
    this.count++;
    this.sum = this.sum.add(decimal);
    this.squares = this.squares.add(decimal.multiply(decimal));
  }

  merge(later: this): void {
    this.count += later.count;
    this.sum = this.sum.add(later.sum);
    this.squares = this.squares.add(later.squares);
  }

  result(): Value {
    if (this.count <= this.lostDegrees) return null;
    const count = new Decimal(this.count, 0);
    const numerator = count.multiply(this.squares).subtract(this.sum.multiply(this.sum));
    if (numerator.unscaled <= 0) return ZERO;
    const variance = numerator.divide(count.multiply(new Decimal(this.count - this.lostDegrees, 0)));
    return this.takesRoot ? squareRoot(variance, variance.scale) : variance;
  }
}

/** The sums of x and y, and of the squares and products of their distances from their means. */
class Moments implements Accumulator {
  count = 0;
  sumX = 0;
  sumY = 0;
  xx = 0;
  yy = 0;
  xy = 0;

  constructor(private readonly finish: (moments: Moments) => Value) {}

  /** SQL puts the dependent variable first. With one argument, it is both. */
  add(y: number, x: number | null = y): void {
    if (x === null) return;
    const before = this.count++;
    this.sumX += x;
    this.sumY += y;
    const distanceX = x * this.count - this.sumX;
    const distanceY = y * this.count - this.sumY;
    const weight = 1 / (this.count * Math.max(before, 1));
    this.xx += distanceX * distanceX * weight;
    this.yy += distanceY * distanceY * weight;
    this.xy += distanceX * distanceY * weight;
    if (this.xx === Infinity || this.yy === Infinity) throw floatOutOfRange('overflow');
  }

  merge(later: this): void {
    if (this.count > 0 && later.count > 0) {
      const distanceX = this.sumX / this.count - later.sumX / later.count;
      const distanceY = this.sumY / this.count - later.sumY / later.count;
      const weight = (this.count * later.count) / (this.count + later.count);
      this.xx += distanceX * distanceX * weight;
      this.yy += distanceY * distanceY * weight;
      this.xy += distanceX * distanceY * weight;
    }
    for (const part of ['count', 'sumX', 'sumY', 'xx', 'yy', 'xy'] as const) this[part] += later[part];
  }

  result(): Value {
    return this.finish(this);
  }
}

/** A sample has one degree of freedom less than a population. */
function spread(names: string, description: string, lostDegrees: 0 | 1, takesRoot: boolean) {
  const finish = ({ count, xx }: Moments) => {
    if (count <= lostDegrees) return null;
    return takesRoot ? Math.sqrt(xx / (count - lostDegrees)) : xx / (count - lostDegrees);
  };
  return define(
    names,
    description,
    `${names.split(' ')[0]}(x)`,
    ...[...INTEGER_TYPES, 'numeric'].map((type) =>
      aggregate(`${type} -> numeric`, () => new ExactSpread(lostDegrees, takesRoot)),
    ),
    aggregate('float -> float', () => new Moments(finish)),
  );
}

function paired(name: string, description: string, finish: (moments: Moments) => Value): Definition<AggregateOverload> {
  const unlessEmpty = (moments: Moments) => (moments.count === 0 ? null : finish(moments));
  return define(
    name,
    description,
    `${name}(y, x)`,
    aggregate('float, float -> float', () => new Moments(unlessEmpty)),
  );
}

export const statisticalAggregates = () => [
  spread('stddev stddev_samp', 'The standard deviation of a sample.', 1, true),
  spread('stddev_pop', 'The standard deviation of a population.', 0, true),
  spread('variance var_samp', 'The variance of a sample.', 1, false),
  spread('var_pop', 'The variance of a population.', 0, false),
  paired('corr', 'The correlation coefficient.', ({ xx, yy, xy }) =>
    xx === 0 || yy === 0 ? null : xy / Math.sqrt(xx * yy),
  ),
  paired('covar_samp', 'The covariance of a sample.', ({ count, xy }) => (count < 2 ? null : xy / (count - 1))),
  paired('covar_pop', 'The covariance of a population.', ({ count, xy }) => xy / count),
  paired('regr_slope', 'The slope of the least-squares line.', ({ xx, xy }) => (xx === 0 ? null : xy / xx)),
  paired('regr_intercept', 'The intercept of the least-squares line.', ({ count, sumX, sumY, xx, xy }) =>
    xx === 0 ? null : (sumY - (sumX * xy) / xx) / count,
  ),
  paired('regr_r2', 'The square of the correlation coefficient.', ({ xx, yy, xy }) =>
    xx === 0 ? null : yy === 0 ? 1 : (xy * xy) / (xx * yy),
  ),
  paired('regr_avgx', 'The mean of the second argument.', ({ count, sumX }) => sumX / count),
  paired('regr_avgy', 'The mean of the first argument.', ({ count, sumY }) => sumY / count),
  paired('regr_sxx', 'The sum of squared deviations of the second argument.', ({ xx }) => xx),
  paired('regr_syy', 'The sum of squared deviations of the first argument.', ({ yy }) => yy),
  paired('regr_sxy', 'The sum of the products of the deviations.', ({ xy }) => xy),
  define(
    'regr_count',
    'The number of rows where neither argument is NULL.',
    'regr_count(y, x)',
    aggregate('float, float -> bigint', () => new Moments(({ count }) => count)),
  ),
];
