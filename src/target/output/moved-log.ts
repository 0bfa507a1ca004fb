/** Apache's folder goes with its package. Subfolders join the name, since a server may create none. */
export function movedLog(file: string, folder: string): string {
  const name = /^(?:\/var\/log\/(?:apache2|httpd)|\/etc\/httpd\/logs)\/+(.+)/s.exec(file)?.[1];
  return name === undefined ? file : `${folder}/${name.replaceAll("/", "-")}`;
}
