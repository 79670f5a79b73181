CREATE TABLE account (email CITEXT PRIMARY KEY, nick CITEXT, plain TEXT);
INSERT INTO account VALUES ('Ada@Example.org', 'b', 'ada@example.org'), ('bob@example.org', 'B', 'x'), ('Cy@x', 'a', 'Cy@x');
--| INSERT 3
INSERT INTO account VALUES ('ADA@example.ORG', 'c', 'y');
--| ERROR 23505: duplicate key value violates unique constraint "account_pkey"
--| HINT: key (email)=(ADA@example.ORG) already exists
SELECT email FROM account WHERE email = 'ada@EXAMPLE.org';
--| email
--| Ada@Example.org
SELECT email FROM account WHERE email > 'B' ORDER BY email DESC;
--| email
--| Cy@x
--| bob@example.org
SELECT count(*) FROM account WHERE nick = 'b';
--| count
--| 2
SELECT count(*) FROM account WHERE nick IN ('A', 'B', 'x', 'y', 'z');
--| count
--| 3
SELECT count(*) FROM account WHERE email::text = 'ada@example.org';
--| count
--| 0
SELECT count(*) FROM account WHERE email = plain;
--| count
--| 1
SELECT count(*) FROM account WHERE email = plain::citext;
--| count
--| 2
SELECT count(DISTINCT nick) AS caseless, count(DISTINCT nick::text) AS exact, min(email), max(email) FROM account;
--| caseless | exact | min | max
--| 2 | 3 | Ada@Example.org | Cy@x
SELECT count(*) FROM account GROUP BY nick ORDER BY nick;
--| count
--| 1
--| 2
SELECT count(*) FROM account a JOIN account b USING (nick);
--| count
--| 5
SELECT email FROM account WHERE email LIKE 'ada%' OR email ~ '^cy' ORDER BY email::text;
--| email
--| Ada@Example.org
--| Cy@x
SELECT strpos(email, 'EX'), replace(email, 'EXAMPLE', 'z'), split_part(email, 'E', 2), regexp_replace(email, 'a', '_', 'g'),
  regexp_replace(email, 'a', '_', 'gc'), length(email), email || '!' AS loud FROM account WHERE email NOT LIKE 'B%' ORDER BY email;
--| strpos | replace | split_part | regexp_replace | regexp_replace | length | loud
--| 5 | Ada@z.org | xampl | _d_@Ex_mple.org | Ad_@Ex_mple.org | 15 | Ada@Example.org!
--| 0 | Cy@x |  | Cy@x | Cy@x | 4 | Cy@x!
