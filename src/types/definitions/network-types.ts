/**
 * INET, a host and its network, and CIDR, a network alone. A value is its output text, which a tuple holds too. IPv4
 * sorts before IPv6, and then come the network, the length of its prefix, and the host.
 */
import { formatCidr, formatInet, networkOf, parseAddress } from '../network-address.js';
import { castsIn, compareNatively, defineType, named, type TypeDefinition } from '../type-definition.js';

const MAX_SIZE = 'ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff/128'.length;

/** The fields that decide the order, as hexadecimal digits of a fixed width for each family. */
function orderKey(text: string): string {
  const address = parseAddress(text);
  const { width, bits, prefix } = address;
  const hex = (value: number | bigint, size: number) => value.toString(16).padStart(size / 4, '0');
  return hex(width, 8) + hex(networkOf(address).bits, width) + hex(prefix, 8) + hex(bits, width);
}

const withPrefix = { context: 'assignment', convert: (text: string) => formatCidr(parseAddress(text)) } as const;

const network: Omit<TypeDefinition<string>, 'spellings' | 'names' | 'isPreferred' | 'parse'> = {
  modifiers: null,
  category: 'inet',
  cast: castsIn({
    'cidr to inet': { context: 'implicit', convert: (text: string) => formatInet(parseAddress(text)) },
    'inet to cidr': { context: 'assignment', convert: (text: string) => formatCidr(networkOf(parseAddress(text))) },
    'inet to text': withPrefix,
    'inet to varchar': withPrefix,
    'inet to char': withPrefix,
  }),
  formatter: () => String,
  isBareLiteral: () => false,
  toJavaScript: () => undefined,
  comparator: () => (left, right) => (left === right ? 0 : compareNatively(orderKey(left), orderKey(right))),
  hashKey: () => undefined,
  sortableBytes: () => (key, value) => {
    const digits = orderKey(value);
    const start = key.extend(digits.length / 2);
    key.bytes.write(digits, start, 'hex');
  },
  storage: () => ({ as: 'text', maxSize: MAX_SIZE }),
  formatVersion: 2,
};

export const inetType = defineType<string>({
  ...network,
  spellings: ['inet'],
  names: named('inet'),
  isPreferred: true,
  parse: (text) => formatInet(parseAddress(text)),
});

export const cidrType = defineType<string>({
  ...network,
  spellings: ['cidr'],
  names: named('cidr'),
  isPreferred: false,
  parse: (text) => formatCidr(parseAddress(text, 'cidr')),
});
