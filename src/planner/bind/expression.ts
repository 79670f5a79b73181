/** Binds expressions: resolves names, checks types, and adds the casts. */
import type { Binary, Case, Cast, Expression, IsTest } from '../../parser/ast/ast.js';
import { canCast } from '../../types/cast.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { isJavaScriptNumber } from '../../types/float.js';
import { zonedIfWanted } from '../../types/instant.js';
import { arrayOf, BOOLEAN, type SqlType, UNKNOWN } from '../../types/sql-type.js';
import { isNumericType } from '../../types/type-names.js';
import {
  type Column,
  columnExpr,
  constant,
  type Expr,
  isNull,
  located,
  logical,
  newColumn,
  not,
} from '../plan/expression.js';
import { bindArrayConstructor, bindArraySubquery } from './array.js';
import { bindCall, callScalar } from './call.js';
import { asUntyped, coerce, coerceArgument, resolveUnknown, unify } from './coerce.js';
import { between, compareRows, compareValues, inList, isComparison, isDistinct, evaluateOnce } from './comparison.js';
import { mayDecidePartialIndex } from './index-expressions.js';
import { bindLiteral, bindParameter, literalSlot } from './literal.js';
import { bindQuantified } from './quantified.js';
import { findColumn, type Scope, withExactNumbers } from './scope.js';
import { bindExists, bindScalarSubquery } from './subquery.js';
import { bindSubscripted } from './subscript.js';
import { resolveUserType, withDomainChecks } from './user-types.js';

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
    case 'cast':
      return bindCast(node, scope);
    case 'array':
      return bindArrayConstructor(node, scope);
    case 'arraySubquery':
      return bindArraySubquery(node.query, scope);
    case 'subscripted':
      return bindSubscripted(node, scope);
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

export function castExplicitly(operand: Expr, type: SqlType, at: number): Expr {
  const source = canCast(operand.type, type, 'explicit') ? operand : asUntyped(operand);
  const cast = pointingAt(at, () => coerce(source, type, 'explicit'));
  return cast.kind === 'parameter' ? { ...cast, fixed: true } : cast;
}

function bindCast({ operand, type: written, ofElements, start }: Cast, scope: Scope): Expr {
  const type = resolveUserType(scope.binding.context, written);
  const element = ofElements ? type : type.element;
  if (operand.kind === 'array' && element)
    return withDomainChecks(bindArrayConstructor(operand, scope, element), written, scope);
  const bound = bindExpression(operand, scope);
  const cast = castExplicitly(bound, ofElements && bound.type.element ? arrayOf(type) : zonedIfWanted(type), start);
  return withDomainChecks(cast, written, scope);
}

export function bindRow(node: Expression, scope: Scope): Expr[] {
  return node.kind === 'row' ? node.items.map((item) => bindExpression(item, scope)) : [bindExpression(node, scope)];
}

export function negatedIf(negated: boolean, expr: Expr): Expr {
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

/** `a #-b` is the exclusive OR of `a` and `-b` for numbers, and for any other type the one operator `#-`. */
function withPathRemoval(node: Binary, left: Expr): Binary {
  const { operator, operatorStart, right } = node;
  if (operator !== '#' || right.kind !== 'unary' || right.operator !== '-' || right.start !== operatorStart + 1)
    return node;
  const isNumber =
    isNumericType(left.type) ||
    (left.type.name === 'unknown' && !left.type.suggests && right.operand.kind !== 'literal');
  return isNumber ? node : { ...node, operator: '#-', right: right.operand };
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
    const slot = mayDecidePartialIndex(column) ? undefined : literalSlot(right, scope.binding);
    const value = slot ?? bindExpression(right, scopeBeside(column, scope));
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
    const meant = withPathRemoval(link, result);
    result = applyOperator(meant, result, bindExpression(meant.right, scopeBeside(result, scope)), scope);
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
