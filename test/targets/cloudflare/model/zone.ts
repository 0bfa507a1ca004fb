// A model of a zone that runs a `rules` document, phase by phase. It follows the documentation, not a live zone.
import { bulkRedirects, withQuery } from "./bulk-redirects.js";
import { compileExpression } from "./compile-expression.js";
import { joinUrl, normalise, requestFields, responseFields, splitUrl } from "./fields.js";

export class Zone {
  private readonly compiled = new Map();
  private readonly lists;

  constructor(private readonly document) {
    this.lists = new Map(document.lists.map((list) => [list.name, bulkRedirects(list)]));
  }

  /** `askOrigin` gets the request as it leaves the edge. It is not called when the edge answers. */
  answer(request, askOrigin) {
    const raw = splitUrl(request.url);
    const redirect = this.singleRedirect(requestFields(request, raw));
    if (redirect) return redirect;

    const normalised = normalise(raw);
    const changes = this.rewrite(requestFields(request, normalised));
    const fields = requestFields(request, { ...normalised, ...changes });
    const own = this.block(fields) ?? this.bulkRedirect(fields);
    if (own) return own;

    const headers = this.changeHeaders("http_request_late_transform", fields, request.headers);
    const reply = this.cache(
      fields,
      askOrigin({ ...request, url: joinUrl({ ...raw, ...changes }), headers }),
    );
    const all = { ...fields, ...responseFields(reply) };
    return { ...reply, headers: this.changeHeaders("http_response_headers_transform", all, reply.headers) };
  }

  private evaluate(source: string, type, fields) {
    if (!this.compiled.has(source)) {
      const isListed = (name, url) => this.lists.get(name)(url) !== undefined;
      this.compiled.set(source, compileExpression(source, type, isListed));
    }
    return this.compiled.get(source)(fields);
  }

  private text({ value, expression }, fields): string {
    return value ?? this.evaluate(expression, "string", fields) ?? "";
  }

  /** The parameters of the rules that hold. Fields are frozen for the length of a phase. */
  private matching(phase: string, fields) {
    return (this.document.rulesets.find((ruleset) => ruleset.phase === phase)?.rules ?? [])
      .filter(({ enabled = true, expression }) => enabled && this.evaluate(expression, "boolean", fields))
      .map((rule) => rule.action_parameters ?? {});
  }

  private singleRedirect(fields) {
    const [first] = this.matching("http_request_dynamic_redirect", fields);
    if (!first) return undefined;
    const { status_code = 301, target_url, preserve_query_string } = first.from_value;
    const query = preserve_query_string ? fields["http.request.uri.query"] : "";
    return { status: status_code, headers: { location: withQuery(this.text(target_url, fields), query) } };
  }

  private rewrite(fields) {
    const parts = this.matching("http_request_transform", fields).flatMap(({ uri }) => Object.entries(uri));
    return Object.fromEntries(parts.map(([part, value]) => [part, this.text(value, fields)]));
  }

  private block(fields) {
    const [first] = this.matching("http_request_firewall_custom", fields);
    return first && { status: first.response?.status_code ?? 403, headers: {} };
  }

  private bulkRedirect(fields) {
    return this.matching("http_request_redirect", fields)
      .map(({ from_list: { name, key } }) => this.lists.get(name)(this.evaluate(key, "string", fields)))
      .find(Boolean);
  }

  private cache(fields, reply) {
    const lifetime = this.matching("http_request_cache_settings", fields).findLast((one) => one.browser_ttl);
    if (lifetime?.browser_ttl.mode !== "override_origin") return reply;
    const others = (reply.headers["cache-control"] ?? "")
      .split(/, */)
      .filter((one) => !/^(?:max-age=|$)/.test(one));
    const value = [...others, `max-age=${lifetime.browser_ttl.default}`].join(", ");
    return { ...reply, headers: { ...reply.headers, "cache-control": value } };
  }

  private changeHeaders(phase: string, fields, before) {
    const headers = new Map(Object.entries(before));
    for (const [written, change] of this.matching(phase, fields).flatMap((one) =>
      Object.entries(one.headers),
    )) {
      const name = written.toLowerCase();
      const value = change.operation === "remove" ? "" : this.text(change, fields);
      if (change.operation === "add" && headers.has(name))
        headers.set(name, `${headers.get(name)}, ${value}`);
      else if (value === "") headers.delete(name);
      else headers.set(name, value);
    }
    return Object.fromEntries(headers);
  }
}
