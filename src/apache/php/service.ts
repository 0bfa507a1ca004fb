/** The PHP-FPM that takes over from Apache's own PHP. */
export interface PhpService {
  /** Such as `php8.2-fpm`. */
  readonly package: string;
  /** Its systemd unit. */
  readonly unit: string;
  /** With `-t`, it checks the installed pools. */
  readonly program: string;
  /** Where pools are installed. */
  readonly poolFolder: string;
  /** A file for each pool, from the output folder. Each keeps its base name when it is installed. */
  readonly poolFiles: readonly string[];
  /** The pools' sockets, as paths. The target's user owns them. */
  readonly sockets: readonly string[];
  /** The account that scripts run as, and its group, which the sockets have too. */
  readonly user: string;
  readonly group: string;
}
