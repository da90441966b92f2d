/** Shorter secrets would match ordinary words and numbers. */
const SHORTEST_SECRET = 8;

/** Hides the given secrets, and the user and password of any URL. */
export function redactor(secrets: (string | undefined)[]): (text: string) => string {
  const known = secrets.flatMap((secret) => (secret && secret.length >= SHORTEST_SECRET ? [secret] : []));
  return (text) =>
    known.reduce((rest, secret) => rest.replaceAll(secret, "***"), text).replace(/:\/\/[^\s/"]+@/g, "://***@");
}
