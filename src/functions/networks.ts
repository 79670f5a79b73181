/** Operators and functions of INET and CIDR. A CIDR converts to INET by itself, so most take only that. */
import { sqlError } from '../types/error.js';
import { checkInteger } from '../types/integer.js';
import {
  allBits,
  formatCidr,
  formatHost,
  formatInet,
  hostMask,
  IPV4_WIDTH,
  type NetworkAddress,
  networkOf,
  parseAddress,
} from '../types/network-address.js';
import { type Integer, toInteger, type Value } from '../types/value.js';
import { define, overload } from './definition.js';

function unary(result: string, run: (address: NetworkAddress) => Value) {
  return overload(`inet -> ${result}`, (text: string) => run(parseAddress(text)));
}

function binary(result: string, run: (left: NetworkAddress, right: NetworkAddress) => Value) {
  return overload(`inet, inet -> ${result}`, (left: string, right: string) =>
    run(parseAddress(left), parseAddress(right)),
  );
}

function contains(outer: NetworkAddress, inner: NetworkAddress): boolean {
  if (outer.width !== inner.width || outer.prefix > inner.prefix) return false;
  return networkOf({ ...inner, prefix: outer.prefix }).bits === networkOf(outer).bits;
}

const containsStrictly = (outer: NetworkAddress, inner: NetworkAddress) =>
  outer.prefix < inner.prefix && contains(outer, inner);

function requireOneFamily(left: NetworkAddress, right: NetworkAddress): void {
  if (left.width !== right.width) throw sqlError('invalidParameterValue', 'cannot combine an IPv4 and an IPv6 address');
}

function bitwise(combine: (left: bigint, right: bigint) => bigint) {
  return binary('inet', (left, right) => {
    requireOneFamily(left, right);
    return formatInet({ ...left, bits: combine(left.bits, right.bits), prefix: Math.max(left.prefix, right.prefix) });
  });
}

function moved(text: string, distance: Integer): string {
  const address = parseAddress(text);
  const bits = address.bits + BigInt(distance);
  if (bits < 0n || bits > allBits(address)) throw sqlError('numericValueOutOfRange', 'result is out of range');
  return formatInet({ ...address, bits });
}

function distance(left: NetworkAddress, right: NetworkAddress): Value {
  requireOneFamily(left, right);
  return checkInteger(toInteger(left.bits - right.bits), 'bigint');
}

/** A length of -1 asks for all the bits. */
function withPrefix(text: string, length: number): NetworkAddress {
  const address = parseAddress(text);
  if (length < -1 || length > address.width) throw sqlError('invalidParameterValue', `invalid mask length: ${length}`);
  return { ...address, prefix: length === -1 ? address.width : length };
}

function merged(left: NetworkAddress, right: NetworkAddress): string {
  requireOneFamily(left, right);
  let { prefix } = left;
  while (!contains({ ...left, prefix }, right)) prefix--;
  return formatCidr(networkOf({ ...left, prefix }));
}

const asHost = (address: NetworkAddress, bits: bigint) => formatHost({ ...address, bits });

export const networkFunctions = () => [
  define(
    '<<',
    'Whether an address lies within a larger network.',
    "inet '10.1.2.3' << inet '10.0.0.0/8'",
    binary('boolean', (left, right) => containsStrictly(right, left)),
  ),
  define(
    '<<=',
    'Whether an address lies within a network, or is it.',
    "inet '10.0.0.0/8' <<= inet '10.0.0.0/8'",
    binary('boolean', (left, right) => contains(right, left)),
  ),
  define(
    '>>',
    'Whether a network contains a smaller one.',
    "inet '10.0.0.0/8' >> inet '10.1.2.3'",
    binary('boolean', containsStrictly),
  ),
  define(
    '>>=',
    'Whether a network contains another, or is it.',
    "inet '10.0.0.0/8' >>= inet '11.1.2.3'",
    binary('boolean', contains),
  ),
  define(
    '&&',
    'Whether either network contains the other.',
    "inet '10.1.0.0/16' && inet '10.0.0.0/8'",
    binary('boolean', (left, right) => contains(left, right) || contains(right, left)),
  ),
  define(
    '+',
    'A later address.',
    "inet '10.0.0.255' + 1",
    overload('inet, bigint -> inet', moved),
    overload('bigint, inet -> inet', (count: Integer, text: string) => moved(text, count)),
  ),
  define(
    '-',
    'An earlier address, or the distance between two.',
    "inet '10.0.1.0' - inet '10.0.0.0'",
    overload('inet, bigint -> inet', (text: string, count: Integer) => moved(text, -BigInt(count))),
    binary('bigint', distance),
  ),
  define(
    '&',
    'The bits that both addresses have.',
    "inet '10.1.2.3' & inet '255.255.0.0'",
    bitwise((left, right) => left & right),
  ),
  define(
    '|',
    'The bits that either address has.',
    "inet '10.1.2.3' | inet '0.0.0.255'",
    bitwise((left, right) => left | right),
  ),
  define(
    '~',
    'An address with every bit inverted.',
    "~ inet '0.0.0.255'",
    unary('inet', (address) => formatInet({ ...address, bits: address.bits ^ allBits(address) })),
  ),
  define('host', 'The address without its prefix, as text.', "host(inet '10.1.2.3/8')", unary('text', formatHost)),
  define(
    'family',
    '4 for IPv4, and 6 for IPv6.',
    "family(inet '::1')",
    unary('int', ({ width }) => (width === IPV4_WIDTH ? 4 : 6)),
  ),
  define(
    'masklen',
    'The length of the prefix in bits.',
    "masklen(inet '10.1.2.3/8')",
    unary('int', ({ prefix }) => prefix),
  ),
  define(
    'set_masklen',
    'The address with another length of prefix.',
    "set_masklen(inet '10.1.2.3/8', 16)",
    overload('inet, int -> inet', (text: string, length: number) => formatInet(withPrefix(text, length))),
    overload('cidr, int -> cidr', (text: string, length: number) => formatCidr(networkOf(withPrefix(text, length)))),
  ),
  define(
    'network',
    'The network that an address is in.',
    "network(inet '10.1.2.3/8')",
    unary('cidr', (address) => formatCidr(networkOf(address))),
  ),
  define(
    'broadcast',
    'The last address of the network.',
    "broadcast(inet '10.1.2.3/8')",
    unary('inet', (address) => formatInet({ ...address, bits: address.bits | hostMask(address) })),
  ),
  define(
    'netmask',
    'The bits of the network, as an address.',
    "netmask(inet '10.1.2.3/8')",
    unary('inet', (address) => asHost(address, allBits(address) ^ hostMask(address))),
  ),
  define(
    'hostmask',
    'The bits of the host, as an address.',
    "hostmask(inet '10.1.2.3/8')",
    unary('inet', (address) => asHost(address, hostMask(address))),
  ),
  define(
    'inet_same_family',
    'Whether both are IPv4, or both IPv6.',
    "inet_same_family(inet '10.1.2.3', inet '::1')",
    binary('boolean', (left, right) => left.width === right.width),
  ),
  define(
    'inet_merge',
    'The smallest network that contains both.',
    "inet_merge(inet '10.1.2.0/24', inet '10.1.5.0/24')",
    binary('cidr', merged),
  ),
];
