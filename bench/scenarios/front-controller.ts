import { serveSite } from "../serve-site.js";

export default serveSite("front-controller", "A static file behind a front controller", {
  files: {
    ".htaccess": String.raw`
      RewriteEngine On
      RewriteBase /
      RewriteRule ^index\.php$ - [L]
      RewriteCond %{REQUEST_FILENAME} !-f
      RewriteCond %{REQUEST_FILENAME} !-d
      RewriteRule . /index.php [L]`,
    "index.php": "<?php echo 'page ', $_SERVER['REQUEST_URI'], ' ', $_SERVER['QUERY_STRING'];",
    "theme/style.css": "p { margin: 0 }\n".repeat(64),
  },
  nginx: { server: "location / { try_files $uri $uri/ /index.php$is_args$args; }" },
  caddy: "",
  timed: { target: "/theme/style.css", status: 200 },
  checked: [
    { target: "/2024/05/hello?page=2", status: 200 },
    { target: "/.htaccess", status: 403 },
  ],
});
