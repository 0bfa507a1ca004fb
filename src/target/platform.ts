/** What a family of Linux distributions calls things. */
export interface Platform {
  readonly family: "debian" | "redhat";
  /** The account that Apache runs as: the config's `User` and `Group`, or else the distribution's. */
  readonly apacheUser: string;
  readonly apacheGroup: string;
  readonly apacheUnit: string;
  readonly nginxUser: string;
  /** Where the stock PHP-FPM pool listens, as `unix:/path`. */
  readonly php: string;
  /** Where fcgiwrap listens, as `unix:/path`. */
  readonly cgi: string;
  readonly cgiUnit: string;
}

export const DEBIAN: Platform = {
  family: "debian",
  apacheUser: "www-data",
  apacheGroup: "www-data",
  apacheUnit: "apache2",
  nginxUser: "www-data",
  php: "unix:/run/php/php-fpm.sock",
  cgi: "unix:/run/fcgiwrap.socket",
  cgiUnit: "fcgiwrap.socket",
};

export const RED_HAT: Platform = {
  family: "redhat",
  apacheUser: "apache",
  apacheGroup: "apache",
  apacheUnit: "httpd",
  nginxUser: "nginx",
  php: "unix:/run/php-fpm/www.sock",
  cgi: "unix:/run/fcgiwrap/fcgiwrap-apache.sock",
  cgiUnit: "fcgiwrap@apache.socket",
};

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
