import {
  all,
  ALWAYS,
  anyOf,
  conditionKey,
  fact,
  matches,
  nameAsRegex,
  namesOf,
  NEVER,
  not,
  regex,
  type Condition,
  type Host,
  type Prover,
} from "../../../src/built-in.js";
import { IS_HTTPS } from "./express-condition.js";

function hasName({ server }: Host): Condition {
  const names = namesOf(server);
  return names.length > 0
    ? matches(fact("hostName"), regex(`^(?:${names.map(nameAsRegex).join("|")})$`))
    : NEVER;
}

function guardOn(usesTls: boolean, host: Host, hosts: readonly Host[]): Condition {
  const port = usesTls ? 443 : 80;
  const listenersOf = ({ server }: Host): Host["server"]["listeners"] =>
    server.listeners.filter((one) => one.port === port);
  const own = listenersOf(host).find((listener) => listener.usesTls === usesTls);
  if (!own) return NEVER;
  const rivals = hosts.filter((other) => other !== host && listenersOf(other).length > 0);
  if (host.server.names.length === 0) {
    const isAlone = rivals.every((other) =>
      listenersOf(other).every(({ address }) => address === own.address),
    );
    return own.isDefault && isAlone ? not(anyOf(rivals.map(hasName))) : NEVER;
  }
  // Which of the origin's addresses a name leads to is not known, so a name that is on two is left alone.
  const winners = rivals.filter(
    (other) =>
      hosts.indexOf(other) < hosts.indexOf(host) ||
      listenersOf(other).some(({ address }) => address !== own.address),
  );
  return all(hasName(host), not(anyOf(winners.map(hasName))));
}

/** Holds only for requests that Apache gives to this host. */
export function hostGuard(host: Host, hosts: readonly Host[], prover: Prover): Condition {
  if (hosts.length === 1 && !host.server.origin) return ALWAYS;
  const [secure, plain] = [
    prover.simplify(guardOn(true, host, hosts)),
    prover.simplify(guardOn(false, host, hosts)),
  ];
  return conditionKey(secure) === conditionKey(plain)
    ? plain
    : anyOf([all(IS_HTTPS, secure), all(not(IS_HTTPS), plain)]);
}
