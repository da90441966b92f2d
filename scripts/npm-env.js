/** What npm tells its scripts about where and what to install. Settings for the registry and the cache stay. */
const PLACEMENT =
  /^npm_config_(global|location|(global_|local_)?prefix|dry_run|omit|production|package_lock(_only)?|allow_scripts|json)$/i;

/** The environment for a package manager started by a script of npm's, which would else inherit `--global` and the like. */
export function envForLocalInstall() {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !PLACEMENT.test(name)));
}
