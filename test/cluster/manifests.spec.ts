import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { beforeAll, describe, expect, it } from 'vitest';
import { discoveryNameOf } from '../../libs/options/discovery-name.js';
import { OPTIONS } from '../../libs/options/options.js';
import { OptionReader } from '../../libs/options/parse.js';
import { resolveSource } from '../../libs/options/sources.js';
import { environmentName } from '../../libs/options/spec.js';
import { installPath } from '../../libs/runtime/install.js';
import { checkKeyOptions, publicKeyOf } from '../../libs/transport/curve.js';
import { HAS_KUBECTL, render } from './kustomize.js';

const SECRETS = JSON.parse(execFileSync(process.execPath, [installPath('k8s/make-secrets.js')]).toString()).items;
const POD_FIELDS = { 'metadata.name': 'pod-0', 'spec.nodeName': 'node-1' };
const OPTION_VARIABLES = Object.keys(OPTIONS).map(environmentName);

/** A model keeps only the top-level fields that it knows, and its schemas let unknown nested ones pass. */
function validate(resource) {
  const models = createRequire(import.meta.url)(`kubernetes-models/${resource.apiVersion}/${resource.kind}`);
  const model = new models[resource.kind](resource);
  model.validate();
  expect(model.toJSON()).toEqual(resource);
}

it('is told by the schemas when a manifest is wrong', () => {
  const service = { apiVersion: 'v1', kind: 'Service', metadata: { name: 'a' }, spec: { ports: [{ port: 'http' }] } };
  expect(() => validate(service)).toThrow(/port must be integer/);
});

describe.skipIf(!HAS_KUBECTL).each(readdirSync(installPath('k8s/overlays')))('the overlay %s', (overlay) => {
  let resources, workloads;
  beforeAll(() => {
    resources = [...render(overlay), ...SECRETS];
    workloads = resources
      .filter(({ spec }) => spec?.template)
      .map(({ metadata, spec: { template } }) => {
        return { ...metadata, labels: template.metadata.labels, pod: template.spec, main: template.spec.containers[0] };
      });
  });

  function find(kind, namespace, name) {
    const found = resources.find(
      (r) => r.kind === kind && r.metadata.namespace === namespace && r.metadata.name === name,
    );
    expect(found, `${kind} ${namespace}/${name}`).toBeDefined();
    return found;
  }

  function environmentOf({ namespace, main: { envFrom = [], env = [] } }) {
    const maps = envFrom.map(({ configMapRef }) => find('ConfigMap', namespace, configMapRef.name).data);
    const valueOf = ({ secretKeyRef: ref, fieldRef }) =>
      ref ? find('Secret', namespace, ref.name).stringData[ref.key] : POD_FIELDS[fieldRef.fieldPath];
    const own = env.map(({ name, value, valueFrom }) => ({ [name]: value ?? valueOf(valueFrom) }));
    return Object.assign({}, ...maps, ...own);
  }

  function optionsOf(name) {
    const workload = workloads.find((each) => each.name === name);
    const environment = environmentOf(workload);
    // The parser passes over a variable that it does not know, or that is empty.
    expect(OPTION_VARIABLES).toEqual(expect.arrayContaining(Object.keys(environment)));
    expect(Object.keys(environment).filter((key) => !environment[key])).toEqual([]);
    const reader = new OptionReader(OPTIONS);
    reader.readEnvironment(environment);
    expect(reader.readArguments(workload.main.args)).toEqual([name]);
    expect(reader.warnings).toEqual([]);
    checkKeyOptions(reader.values);
    return reader.values;
  }

  const portOf = ({ ports }, port) => ports.find(({ name }) => name === port)?.containerPort ?? port;
  const selectedBy = ({ metadata, spec }) =>
    workloads.filter(
      ({ namespace, labels }) =>
        namespace === metadata.namespace &&
        Object.entries(spec.selector).every(([key, value]) => labels[key] === value),
    );

  it('fits the Kubernetes schemas', () => {
    for (const resource of resources) validate(resource);
  });

  it.each(['probe', 'collector', 'historian', 'api'])(
    'starts the %s with valid options, and checks its port',
    (name) => {
      const options = optionsOf(name);
      const { main } = workloads.find((each) => each.name === name);
      const { port } = name === 'api' ? options.httpPort : options.statusPort;
      const checked = [main.startupProbe, main.livenessProbe, main.readinessProbe].map(({ httpGet }) => httpGet);
      expect(checked.map((check) => portOf(main, check.port))).toEqual([port, port, port]);
      expect(main.image).toMatch(/\/wiretop:\d/);
    },
  );

  it("points the collectors at the probes' headless Service, with keys that match", () => {
    const [probe, collector] = ['probe', 'collector'].map(optionsOf);
    const { host, port } = discoveryNameOf(resolveSource(collector.interface[0]).endpoints);
    const [name, namespace] = host.split('.');
    const service = find('Service', namespace, name);
    expect(service.spec.clusterIP).toBe('None');
    expect(selectedBy(service).map((each) => each.name)).toEqual(['probe']);
    expect(probe.zmq).toBe(`tcp://*:${port}`);
    expect(collector.collectorName).toBe(POD_FIELDS['metadata.name']);
    expect(collector.zmqAllowedKeys).toEqual([publicKeyOf(probe.zmqSecretKey)]);
    expect(probe.zmqCollectorKey).toBe(publicKeyOf(collector.zmqSecretKey));
  });

  it('leads every Service to a port of one workload, and the Ingress to the api', () => {
    for (const service of resources.filter(({ kind }) => kind === 'Service')) {
      const ports = selectedBy(service).map(({ main }) => portOf(main, service.spec.ports[0].targetPort));
      expect(ports, service.metadata.name).toEqual([expect.any(Number)]);
    }
    const { service } = find('Ingress', 'wiretop', 'wiretop').spec.rules[0].http.paths[0].backend;
    expect(find('Service', 'wiretop', service.name).spec.ports[0].name).toBe(service.port.name);
  });

  it('limits every container, and restricts all but the probe', () => {
    for (const { name, namespace, pod, main } of workloads) {
      expect(main.resources.limits).toEqual({ cpu: expect.any(String), memory: main.resources.requests.memory });
      expect(main.securityContext).toMatchObject({
        allowPrivilegeEscalation: false,
        readOnlyRootFilesystem: true,
        capabilities: { drop: ['ALL'] },
      });
      expect(pod.automountServiceAccountToken).toBe(false);
      expect(namespace).toBe(name === 'probe' ? 'wiretop-probes' : 'wiretop');
      if (name === 'probe') continue;
      expect(pod.securityContext).toMatchObject({ runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } });
      expect([pod.hostNetwork, main.securityContext.capabilities.add]).toEqual([undefined, undefined]);
    }
  });
});
