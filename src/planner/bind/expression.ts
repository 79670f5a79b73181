/** Binds expressions: resolves names, checks types, and adds the casts. */
import type { Binary, Case, Expression, IsTest, Quantified } from '../../parser/ast/ast.js';
import { canCast } from '../../types/cast.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { isJavaScriptNumber } from '../../types/float.js';
import { BOOLEAN, UNKNOWN } from '../../types/sql-type.js';
import {
  type Column,
  columnExpr,
  constant,
  type Expr,
  isNull,
  located,
  logical,
  NEGATED,
  newColumn,
  not,
} from '../plan/expression.js';
import { bindCall, callScalar } from './call.js';
import { asUntyped, coerce, coerceArgument, resolveUnknown, unify } from './coerce.js';
import { between, compareRows, compareValues, inList, isComparison, isDistinct, evaluateOnce } from './comparison.js';
import { bindLiteral, bindParameter, literalSlot } from './literal.js';
import { findColumn, type Scope, withExactNumbers } from './scope.js';
import { bindAny, bindExists, bindScalarSubquery } from './subquery.js';

/** A longer chain of operators is cut into pieces of this length, so that no tree is deep for being long. */
const CHAIN_PIECE = 32;

export function bindExpression(node: Expression, scope: Scope): Expr {
  switch (node.kind) {
    case 'literal':
      return bindLiteral(node);
    case 'parameter':
      return bindParameter(node, scope.binding);
    case 'column':
      return located(findColumn(scope, node).expr, node.start);
    case 'unary':
      return callScalar(node.operator, [bindExpression(node.operand, scope)], scope, node.start);
    case 'binary':
      return bindBinary(node, scope);
    case 'and':
    case 'or':
      return logical(
        node.kind,
        node.operands.map((operand) => bindCondition(operand, scope, node.kind.toUpperCase())),
      );
    case 'not':
      return not(bindCondition(node.operand, scope, 'NOT'));
    case 'is':
      return bindIsTest(node, scope);
    case 'isDistinct':
      return negatedIf(node.negated, isDistinct(bindRow(node.left, scope), bindRow(node.right, scope), node.start));
    case 'between': {
      const operand = bindRow(node.operand, scope);
      const [low, high] = [node.low, node.high].map((each) => bindRow(each, scopeBeside(operand[0], scope)));
      return negatedIf(node.negated, between(operand, low, high, node.symmetric, node.start));
    }
    case 'inList':
      return negatedIf(
        node.negated,
        inList(
          bindRow(node.operand, scope),
          node.items.map((item) => bindRow(item, scope)),
          node.start,
        ),
      );
    case 'quantified':
      return bindQuantified(node, scope);
    case 'exists':
      return bindExists(node.query, scope);
    case 'subquery':
      return bindScalarSubquery(node.query, scope);
    case 'case':
      return bindCase(node, scope);
    case 'cast': {
      const operand = bindExpression(node.operand, scope);
      const source = canCast(operand.type, node.type, 'explicit') ? operand : asUntyped(operand);
      const cast = pointingAt(node.start, () => coerce(source, node.type, 'explicit'));
      return cast.kind === 'parameter' ? { ...cast, fixed: true } : cast;
    }
    case 'call':
      return bindCall(node, scope);
    case 'row':
      throw sqlError('featureNotSupported', 'row values are supported only in comparisons', { at: node.start });
    case 'default':
      throw sqlError('syntaxError', 'DEFAULT is not allowed in this context', { at: node.start });
  }
}

export function bindCondition(node: Expression, scope: Scope, construct = scope.clause): Expr {
  return coerceArgument(bindExpression(node, scope), BOOLEAN, construct, node.start);
}

function bindRow(node: Expression, scope: Scope): Expr[] {
  return node.kind === 'row' ? node.items.map((item) => bindExpression(item, scope)) : [bindExpression(node, scope)];
}

function negatedIf(negated: boolean, expr: Expr): Expr {
  return negated ? not(expr) : expr;
}

function applyOperator({ operator, operatorStart }: Binary, left: Expr, right: Expr, scope: Scope): Expr {
  return isComparison(operator)
    ? compareValues(operator, left, right, operatorStart)
    : callScalar(operator, [left, right], scope, operatorStart);
}

/**
 * The scope for the other operand of an operator. Beside a double, that operand is computed as a double and not
 * exactly.
 */
function scopeBeside({ type }: Expr, scope: Scope): Scope {
  const isDouble = type.name === 'float' && !isJavaScriptNumber(type);
  return isDouble && scope.exactNumbers ? withExactNumbers(scope, false) : scope;
}

function bindBinary(node: Binary, scope: Scope): Expr {
  const { operator, left, right, operatorStart: at } = node;
  if (isComparison(operator) && (left.kind === 'row' || right.kind === 'row')) {
    if (right.kind === 'subquery') {
      const row = bindRow(left, scope);
      return bindScalarSubquery(right.query, scope, (outputs) => compareRows(operator, row, outputs, at));
    }
    return compareRows(operator, bindRow(left, scope), bindRow(right, scope), at);
  }
  if (operator === '=' && scope.clause === 'WHERE' && left.kind === 'column') {
    const column = bindExpression(left, scope);
    const value = literalSlot(right, scope.binding) ?? bindExpression(right, scopeBeside(column, scope));
    return compareValues(operator, column, value, at);
  }
  const chain = [node];
  let first = left;
  for (; first.kind === 'binary' && !isComparison(first.operator); first = first.left) chain.push(first);
  const pieces: Expr[] = [];
  const columns: Column[] = [];
  let result = bindExpression(first, scope);
  for (const [i, link] of chain.reverse().entries()) {
    if (i > 0 && i % CHAIN_PIECE === 0 && result.kind !== 'constant') {
      pieces.push(result);
      columns.push(newColumn('chain', result.type));
      result = columnExpr(columns[columns.length - 1]);
    }
    result = applyOperator(link, result, bindExpression(link.right, scopeBeside(result, scope)), scope);
  }
  return pieces.length === 0 ? result : { kind: 'let', type: result.type, args: [...pieces, result], columns };
}

function bindIsTest({ operand, test, negated }: IsTest, scope: Scope): Expr {
  if (test === 'null')
    return logical(
      'and',
      bindRow(operand, scope).map((item) => negatedIf(negated, isNull(resolveUnknown(item)))),
    );
  const condition = bindCondition(operand, scope, `IS ${negated ? 'NOT ' : ''}${test.toUpperCase()}`);
  if (test === 'unknown') return negatedIf(negated, isNull(condition));
  return negatedIf(!negated, {
    kind: 'isDistinct',
    type: BOOLEAN,
    args: [condition, constant(test === 'true', BOOLEAN)],
  });
}

/** `x op ALL (...)` holds when no value fails the test, so only ANY needs running. */
function bindQuantified({ operand, operator, quantifier, source, start }: Quantified, scope: Scope): Expr {
  const all = quantifier === 'all';
  const test = (left: readonly Expr[], right: readonly Expr[]): Expr => {
    if (isComparison(operator)) return compareRows(all ? NEGATED[operator] : operator, left, right, start);
    if (left.length > 1)
      throw sqlError('featureNotSupported', `rows cannot be compared with ${operator}`, { at: start });
    const result = callScalar(operator, [left[0], right[0]], scope, start);
    return negatedIf(all, coerceArgument(result, BOOLEAN, quantifier.toUpperCase(), start));
  };
  const row = bindRow(operand, scope);
  if (source.kind === 'query') return negatedIf(all, bindAny(row, source, scope, test));
  const items = source.items.map((item) => bindRow(item, scope));
  if (items.length > 0 && operator === (all ? '<>' : '=')) return negatedIf(all, inList(row, items, start));
  return negatedIf(
    all,
    evaluateOnce(row, (shared) =>
      logical(
        'or',
        items.map((item) => test(shared, item)),
      ),
    ),
  );
}

function bindCase({ operand, branches, otherwise, start }: Case, scope: Scope): Expr {
  const build = (conditionOf: (when: Expression) => Expr): Expr => {
    const bound = branches.map(({ when, then }) => [conditionOf(when), bindExpression(then, scope)]);
    const last = otherwise ? bindExpression(otherwise, scope) : constant(null, UNKNOWN);
    // As in PostgreSQL, the ELSE counts first in choosing the type.
    const [elseResult, ...results] = unify([last, ...bound.map(([, result]) => result)], 'CASE', start, scope);
    return {
      kind: 'case',
      type: elseResult.type,
      args: [...bound.flatMap(([condition], i) => [condition, results[i]]), elseResult],
    };
  };
  if (!operand) return build((when) => bindCondition(when, scope, 'CASE/WHEN'));
  return evaluateOnce([resolveUnknown(bindExpression(operand, scope))], ([value]) =>
    build((when) => compareValues('=', value, bindExpression(when, scope), when.start)),
  );
}
