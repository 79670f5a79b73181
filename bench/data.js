/** The benchmark's tables, queries and files. The same row count always gives the same bytes. */
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { join } from 'node:path';

export const COLUMNS = {
  narrow: 'id INT, name TEXT',
  orders:
    'id INT, customer_id INT, city TEXT, amount DOUBLE PRECISION, quantity INT, ordered_on DATE, paid BOOLEAN, note TEXT',
  customers: 'id INT PRIMARY KEY, name TEXT, segment TEXT',
  buyer: 'custkey INT PRIMARY KEY, mktsegment TEXT',
  purchase: 'orderkey INT PRIMARY KEY, custkey INT, orderdate DATE, shippriority INT',
  lineitem:
    'orderkey INT, quantity NUMERIC(15,2), extendedprice NUMERIC(15,2), discount NUMERIC(15,2), tax NUMERIC(15,2), ' +
    'returnflag TEXT, linestatus TEXT, shipdate DATE',
};

export const QUERIES = {
  filter: 'SELECT count(*), sum(quantity) FROM orders WHERE amount > 500 AND quantity < 10',
  group: 'SELECT city, count(*), max(amount) FROM orders GROUP BY city ORDER BY city',
  join: 'SELECT c.segment, sum(o.quantity) FROM orders o JOIN customers c ON c.id = o.customer_id GROUP BY c.segment ORDER BY 1',
  'top-N': 'SELECT id, amount FROM orders ORDER BY amount DESC, id LIMIT 10',
  distinct: "SELECT count(DISTINCT customer_id) FROM orders WHERE note LIKE '%ab%'",
  Q1: `SELECT returnflag, linestatus, sum(quantity), sum(extendedprice), sum(extendedprice * (1 - discount)),
         sum(extendedprice * (1 - discount) * (1 + tax)), avg(quantity), avg(extendedprice), avg(discount), count(*)
       FROM lineitem WHERE shipdate <= '1998-09-02' GROUP BY returnflag, linestatus ORDER BY returnflag, linestatus`,
  Q3: `SELECT l.orderkey, sum(extendedprice * (1 - discount)) AS revenue, orderdate, shippriority
       FROM buyer b, purchase p, lineitem l
       WHERE mktsegment = 'BUILDING' AND b.custkey = p.custkey AND l.orderkey = p.orderkey
         AND orderdate < '1995-03-15' AND shipdate > '1995-03-15'
       GROUP BY l.orderkey, orderdate, shippriority ORDER BY revenue DESC, orderdate LIMIT 10`,
  Q6: `SELECT sum(extendedprice * discount) FROM lineitem
       WHERE shipdate >= '1994-01-01' AND shipdate < '1995-01-01' AND discount BETWEEN 0.05 AND 0.07 AND quantity < 24`,
};

const CITIES = ['Oslo', 'Lima', 'São Paulo', 'Pune', 'Kyoto', 'Accra', 'Zürich', 'Perth'];
const SEGMENTS = ['AUTOMOBILE', 'BUILDING', 'FURNITURE', 'HOUSEHOLD', 'MACHINERY'];
const LINES_PER_PURCHASE = 4;
const MILLISECONDS_PER_DAY = 86_400_000;

/** A Park-Miller generator of whole numbers below a limit. */
export function randomNumbers(seed) {
  let state = seed;
  return (limit) => (state = (state * 48271) % 2147483647) % limit;
}

function dayAfter(year, days) {
  return new Date(Date.UTC(year, 0, 1) + days * MILLISECONDS_PER_DAY).toISOString().slice(0, 10);
}

/** For each file: its number of lines, and line `n`, counted from 1. */
function generators(rows, random) {
  const letters = (length) => {
    let word = '';
    while (word.length < length) word += String.fromCharCode(97 + random(26));
    return word;
  };
  const cents = (amount) => (amount / 100).toFixed(2);
  const customers = Math.ceil(rows / 10);
  const purchases = Math.ceil(rows / LINES_PER_PURCHASE);
  const buyers = Math.ceil(purchases / 10);
  const purchaseDay = (key) => (key * 7919) % 2405;
  const note = () => (random(10) === 0 ? `"${letters(6)}, ""${letters(4)}"""` : letters(5 + random(20)));
  const insert = (n) => `INSERT INTO narrow VALUES (${n}, '${letters(10)}');`;
  const lineitem = (n) => {
    const key = Math.ceil(n / LINES_PER_PURCHASE);
    const quantity = 1 + random(50);
    const shipped = dayAfter(1992, purchaseDay(key) + 1 + random(121));
    const state = shipped > '1995-06-17' ? 'N,O' : `${'ARAN'[random(4)]},F`;
    return [
      key,
      quantity,
      cents(quantity * (90_000 + random(110_000))),
      cents(random(11)),
      cents(random(9)),
      state,
      shipped,
    ];
  };
  const inserts = rows / 5;
  return {
    'narrow.csv': [rows, (n) => [n, letters(10)]],
    'customers.csv': [customers, (n) => [n, letters(10), `s${random(5)}`]],
    'orders.csv': [
      rows,
      (n) => [
        n,
        1 + random(customers),
        CITIES[random(8)],
        cents(random(100_000)),
        1 + random(20),
        dayAfter(2021, random(1500)),
        random(2) === 0,
        note(),
      ],
    ],
    'buyer.csv': [buyers, (n) => [n, SEGMENTS[random(5)]]],
    'purchase.csv': [purchases, (n) => [n, 1 + random(buyers), dayAfter(1992, purchaseDay(n)), 0]],
    'lineitem.csv': [rows, lineitem],
    'inserts.sql': [inserts, (n) => `${n === 1 ? 'BEGIN;\n' : ''}${insert(n)}${n === inserts ? '\nCOMMIT;' : ''}`],
    'commits.sql': [rows / 200, insert],
  };
}

/** The path of a file such as `orders.csv`, for a scale of `rows`. It is written unless it is there. */
export function dataFile(root, name, rows) {
  const path = join(root, `${rows}`, name);
  if (existsSync(path)) return path;
  mkdirSync(join(root, `${rows}`), { recursive: true });
  const [count, line] = generators(rows, randomNumbers(20_251_101 + name.length))[name];
  const columns = COLUMNS[name.replace(/\.csv$/, '')];
  const file = openSync(`${path}.partial`, 'w');
  let pending = columns ? [columns.split(', ').map((column) => column.split(' ')[0])] : [];
  for (let n = 1; n <= count; n++) {
    pending.push(line(n));
    if (pending.length < 10_000 && n < count) continue;
    writeSync(file, `${pending.join('\n')}\n`);
    pending = [];
  }
  closeSync(file);
  renameSync(`${path}.partial`, path);
  return path;
}
