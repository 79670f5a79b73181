/** The variables of a running block, the scopes that they are found in, and what assignment does to a value. */
import type { Name, Target } from '../../parser/ast/ast.js';
import { conditionCode } from '../../parser/plpgsql/conditions.js';
import { canCast, castFor } from '../../types/cast.js';
import { RookError, sqlError } from '../../types/error.js';
import { formatterFor } from '../../types/format-value.js';
import { namesOf } from '../../types/named.js';
import { didYouMean, nameKey, sameName } from '../../types/names.js';
import { type Field, type SqlType, UNKNOWN } from '../../types/sql-type.js';
import type { Row, Value } from '../../types/value.js';

export interface TypedValue {
  readonly value: Value;
  readonly type: SqlType;
}

/** The text of a value that is not NULL, as PostgreSQL's output function gives it. */
export function outputText({ value, type }: TypedValue): string {
  if (type.name === 'boolean') return value ? 't' : 'f';
  return formatterFor(type)(value);
}

/** PL/pgSQL converts by the assignment cast, and where there is none, by way of the value's text. */
export function converted(from: TypedValue, to: SqlType): Value {
  if (from.value === null) return null;
  const { value, type } = canCast(from.type, to, 'assignment') ? from : { value: outputText(from), type: UNKNOWN };
  const cast = castFor(type, to, 'assignment');
  return cast ? cast(value) : value;
}

/** A scalar is kept as a row of one field, so that it can be read and assigned just as a record's field is. */
export class Variable {
  values: Row;
  isConstant = false;
  isNotNull = false;
  /** For a variable of a domain: throws if a value breaks the domain's constraints. */
  check?: (value: TypedValue) => void;

  /** A `record` takes the fields of each row that is assigned to it. A `row` keeps those that it was declared with. */
  constructor(
    readonly name: string,
    readonly kind: 'scalar' | 'row' | 'record',
    public fields: readonly Field[] = [],
  ) {
    this.values = fields.map(() => null);
  }

  static scalar(name: string, type: SqlType, value: Value = null): Variable {
    const variable = new Variable(name, 'scalar', [{ name, type }]);
    variable.values[0] = value;
    return variable;
  }

  /** The position of a field, or the error for a name that is none. */
  findField({ text, start: at }: Name): number | RookError {
    const position = this.fields.findIndex(({ name }) => sameName(name, text));
    if (position >= 0) return position;
    if (this.fields.length === 0)
      return sqlError('objectNotInPrerequisiteState', `record "${this.name}" is not assigned yet`, { at });
    const hint = didYouMean(text, namesOf(this.fields));
    return sqlError('undefinedColumn', `record "${this.name}" has no field "${text}"`, { at, hint });
  }

  setField(position: number, from: TypedValue): void {
    if (from.value === null && this.isNotNull) {
      const message = `null value cannot be assigned to variable "${this.name}" declared NOT NULL`;
      throw sqlError('nullValueNotAllowed', message);
    }
    const { type } = this.fields[position];
    const value = converted(from, type);
    this.check?.({ value, type });
    this.values[position] = value;
  }

  /** Without a row, every field becomes NULL. */
  setRow(fields: readonly Field[], row: Row | undefined): void {
    if (this.kind === 'record') {
      this.fields = fields;
      this.values = fields.map((_, i) => row?.[i] ?? null);
    } else this.fields.forEach((_, i) => this.setField(i, cellOf(fields, row, i)));
  }

  /** A record as PostgreSQL prints a row: `(1,"two words",)`. */
  rowText(): string {
    const cells = this.values.map((value, i) => {
      if (value === null) return '';
      const text = outputText({ value, type: this.fields[i].type });
      return /^$|[\s"\\(),]/.test(text) ? `"${text.replace(/["\\]/g, '$&$&')}"` : text;
    });
    return `(${cells.join(',')})`;
  }
}

function cellOf(fields: readonly Field[], row: Row | undefined, position: number): TypedValue {
  return { value: row?.[position] ?? null, type: fields[position]?.type ?? UNKNOWN };
}

/** The variables of one block, loop or handler. They hide those of the same name in the scopes around it. */
export class VariableScope {
  private readonly variables = new Map<string, Variable>();

  constructor(
    private readonly parent?: VariableScope,
    private readonly label?: string,
  ) {}

  declare(variable: Variable): this {
    this.variables.set(nameKey(variable.name), variable);
    return this;
  }

  private lookUp(key: string, label?: string): Variable | undefined {
    const own = label === undefined || label === this.label ? this.variables.get(key) : undefined;
    return own ?? this.parent?.lookUp(key, label);
  }

  /** What `x`, `record.field`, `label.x` or `label.record.field` stands for, if it is a variable at all. */
  find(path: Target): { readonly variable: Variable; readonly field?: Name } | undefined {
    const first = nameKey(path[0].text);
    const plain = this.lookUp(first);
    if (plain && path.length <= (plain.kind === 'scalar' ? 1 : 2)) return { variable: plain, field: path.at(1) };
    const labelled = path.length > 1 ? this.lookUp(nameKey(path[1].text), first) : undefined;
    const fits = labelled && path.length <= (labelled.kind === 'scalar' ? 2 : 3);
    return fits ? { variable: labelled, field: path.at(2) } : undefined;
  }

  /** Assigns a row's values to the targets in turn, or all of it to one record. Without a row, they become NULL. */
  assign(targets: readonly Target[], fields: readonly Field[], row: Row | undefined): void {
    targets.forEach((target, i) => {
      const at = target[0].start;
      const { variable, field } = this.find(target) ?? {};
      if (!variable) {
        const written = target.map(({ text }) => text).join('.');
        throw sqlError('syntaxError', `"${written}" is not a known variable`, { at, hint: 'list it after DECLARE' });
      }
      if (variable.isConstant) {
        const message = `variable "${variable.name}" is declared CONSTANT`;
        throw new RookError(conditionCode('error_in_assignment'), message, { position: at + 1 });
      }
      if (variable.kind !== 'scalar' && !field) {
        if (targets.length === 1) return variable.setRow(fields, row);
        throw sqlError('syntaxError', `record "${variable.name}" cannot be one of several targets`, { at });
      }
      const position = field ? variable.findField(field) : 0;
      if (typeof position !== 'number') throw position;
      variable.setField(position, cellOf(fields, row, i));
    });
  }

  assignValue(target: Target, { value, type }: TypedValue): void {
    this.assign([target], [{ name: '', type }], [value]);
  }
}
