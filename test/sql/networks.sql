CREATE TABLE host (address INET PRIMARY KEY, net CIDR);
INSERT INTO host VALUES ('10.1.2.3', '10.1'), ('9.0.0.1/32', '192.168.1'), ('10.1.2.3/8', '10.1.2.3'), ('::FFFF:102:304', '::/0'),
  ('2001:0db8:0:0:1:0:0:1/64', '2001:db8::/32'), ('10.0.0.0/9', '224');
--| INSERT 6
INSERT INTO host VALUES ('10.1.2.3/32');
--| ERROR 23505: duplicate key value violates unique constraint "host_pkey"
--| HINT: key (address)=(10.1.2.3) already exists
SELECT address, address::text AS text, net, address::cidr AS network, address <<= net AS within FROM host ORDER BY address;
--| address | text | net | network | within
--| 9.0.0.1 | 9.0.0.1/32 | 192.168.1.0/24 | 9.0.0.1/32 | false
--| 10.1.2.3/8 | 10.1.2.3/8 | 10.1.2.3/32 | 10.0.0.0/8 | false
--| 10.0.0.0/9 | 10.0.0.0/9 | 224.0.0.0/4 | 10.0.0.0/9 | false
--| 10.1.2.3 | 10.1.2.3/32 | 10.1.0.0/16 | 10.1.2.3/32 | true
--| ::ffff:1.2.3.4 | ::ffff:1.2.3.4/128 | ::/0 | ::ffff:1.2.3.4/128 | true
--| 2001:db8::1:0:0:1/64 | 2001:db8::1:0:0:1/64 | 2001:db8::/32 | 2001:db8::/64 | true
SELECT address FROM host WHERE address > '10.0.0.0/9' AND address << '10.0.0.0/8';
--| address
--| 10.1.2.3
SELECT count(*) FROM host a JOIN host b ON a.address = b.net;
--| count
--| 1
SELECT min(address), max(net) FROM host;
--| min | max
--| 9.0.0.1 | 2001:db8::/32
SELECT inet '10.0.0.256';
--| ERROR 22P02: invalid input syntax for type inet: "10.0.0.256" (at "'10.0.0.256'")
SELECT inet '10.0.0';
--| ERROR 22P02: invalid input syntax for type inet: "10.0.0" (at "'10.0.0'")
SELECT inet '1::2::3';
--| ERROR 22P02: invalid input syntax for type inet: "1::2::3" (at "'1::2::3'")
SELECT inet '::1/129';
--| ERROR 22P02: invalid input syntax for type inet: "::1/129" (at "'::1/129'")
SELECT cidr '10.0.0.1/8';
--| ERROR 22P02: invalid cidr value: "10.0.0.1/8" (at "'10.0.0.1/8'")
--| HINT: it has bits set to the right of its mask
SELECT inet '255.255.255.255' + 1;
--| ERROR 22003: result is out of range
SELECT inet '::1' - inet '1.2.3.4';
--| ERROR 22023: cannot combine an IPv4 and an IPv6 address
