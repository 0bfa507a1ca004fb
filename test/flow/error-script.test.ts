import { mayChooseStatus } from "../../src/flow/reduce/error-script.js";

const diskOf = (files) => ({
  kindAt: (path) => (path in files ? "file" : undefined),
  textAt: (path) => files[path],
});

test.each([
  ["echo 'A login is required (sorry)';", false],
  ["http_response_code(404);", false],
  ["header('HTTP/1.1 404 Not Found');", false],
  [`header($_SERVER["SERVER_PROTOCOL"] . " 404 Not Found");`, false],
  ["header('Content-Type: text/html');", false],
  ["include '../plain.php';", false],
  ["http_response_code(410);", true],
  ["http_response_code($code);", true],
  ["header('HTTP/1.1 200 OK');", true],
  ["header('location: /new');", true],
  ["header('X-A: b', true, 410);", true],
  ["header($line);", true],
  ["require_once(__DIR__ . '/../moves.php');", true],
  ["include $_SERVER['DOCUMENT_ROOT'] . '/moves.php';", true],
  ["require $loader;", true],
  ["require '/srv/app/start.php';", true],
  ["require '../../outside.php';", true],
])("%s may choose another status than 404: %s", (code, expected) => {
  const disk = diskOf({
    "/errors/404.php": `<?php ${code}`,
    "/plain.php": "<?php include 'errors/404.php';",
    "/moves.php": "<?php header('Location: /');",
  });
  expect(mayChooseStatus(disk, "/errors/404.php", 404)).toBe(expected);
});
