// An npm registry on the loopback interface, which can be told to misbehave.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';

/** A gzipped tar of `{path: content}`, where content may be `{linkTo}`. Paths are not checked. */
export function archive(files) {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const linkpath = content.linkTo;
    const body = Buffer.from(linkpath ? '' : content);
    const type = linkpath ? 'SymbolicLink' : 'File';
    const header = new Header({
      path,
      type,
      linkpath,
      size: body.length,
      mode: 0o755,
    });
    header.encode();
    return [header.block, body, Buffer.alloc(-body.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

export async function startRegistry(t) {
  const releases = [];
  const requests = [];
  const server = http.createServer((request, response) => {
    requests.push(request.url);
    const path = decodeURIComponent(new URL(request.url, url).pathname).slice(1);
    const release = releases.find(({ file }) => file === path);
    if (release) {
      return (release.faults.shift() ?? ((r, body) => r.end(body)))(response, release.body);
    }
    const versions = releases.filter(({ name }) => name === path).map(({ manifest }) => manifest);
    response.writeHead(versions.length > 0 ? 200 : 404, { 'content-type': 'application/json' });
    response.end(
      JSON.stringify({
        name: path,
        'dist-tags': { latest: versions.at(-1)?.version },
        versions: Object.fromEntries(versions.map((manifest) => [manifest.version, manifest])),
      }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}/`;

  /** Each of `faults` answers one request for the archive. */
  function publish(name, version, files, { faults = [], dist, ...fields } = {}) {
    const manifest = { name, version, ...fields };
    const body = archive({ 'package/package.json': JSON.stringify(manifest), ...files });
    const file = `${name}/-/${version}.tgz`;
    const integrity = `sha512-${createHash('sha512').update(body).digest('base64')}`;
    manifest.dist = { tarball: url + file, integrity, ...dist };
    releases.push({ name, file, body, faults, manifest });
  }
  return { url, requests, publish };
}
