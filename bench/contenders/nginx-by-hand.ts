import { nginxContender } from "../nginx-contender.js";

export default nginxContender(
  "NGINX, written directly",
  0,
  ({ nginx }, { root, address, php }) => String.raw`
    ${nginx.http ?? ""}
    server {
      listen ${address};
      root "${root}";
      index index.html index.php;

      ${nginx.server}

      location ~ /\.ht {
        deny all;
      }

      location ~ \.php$ {
        try_files $uri =404;
        include fastcgi_params;
        fastcgi_param SCRIPT_FILENAME $document_root$fastcgi_script_name;
        fastcgi_pass ${php};
      }
    }`,
);
