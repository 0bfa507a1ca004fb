import oldSite from "../samples/old-site/.htaccess";
import phpSite from "../samples/php-site/.htaccess";
import virtualHost from "../samples/server/etc/apache2/sites-enabled/020-app.conf";
import singlePageApp from "../samples/single-page-app/.htaccess";
import staticSite from "../samples/static-site/.htaccess";

export interface Sample {
  readonly title: string;
  readonly text: string;
  /** A request that shows its rules at work. */
  readonly request: { readonly url: string; readonly exists: string; readonly ip?: string };
}

export const FIRST_SAMPLE: Sample = {
  title: "PHP shop",
  text: phpSite,
  request: { url: "https://www.example.com/catalogue/shoes?page=2", exists: "index.php" },
};

export const SAMPLES: readonly Sample[] = [
  FIRST_SAMPLE,
  {
    title: "Static site with redirects",
    text: staticSite,
    request: { url: "/whats-on/talks", exists: "404.html" },
  },
  { title: "Single-page app", text: singlePageApp, request: { url: "/orders/7", exists: "index.html" } },
  {
    title: "Apache 2.2 site",
    text: oldSite,
    request: { url: "/news/42", exists: "home.php, news.php", ip: "198.51.100.7" },
  },
  {
    title: "Virtual host with a proxy",
    // Debian sets this variable in a file that is not here.
    text: virtualHost.replace("${APACHE_LOG_DIR}", "/var/log/apache2"),
    request: { url: "http://app.example.com/metrics", exists: "" },
  },
];
