import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import multipart from '@fastify/multipart';
import { StandardSchemaValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { AppModule, entities } from './app.module.js';
import { Audit } from './auth/audit.service.js';
import { Logins } from './auth/logins.service.js';
import { auditRefusal, protectRoutes } from './auth/protect-routes.js';
import { Automation } from './automation/automation.service.js';
import { serveUi } from './console/serve-ui.js';
import { Gateway } from './gateway/gateway.service.js';
import { readGatewaySettings } from './gateway/settings.js';
import { loadCertificate } from './platform/certificate.js';
import { codeOf, messageOf, UsageError } from './platform/errors.js';
import { readIfPresent, writeDurably } from './platform/files.js';
import { localUrl } from './platform/home.js';
import { ErrorFilter } from './platform/http/error.filter.js';
import { limitCallers } from './platform/http/limits.js';
import { EVERYONE } from './platform/http/route.js';
import { openPlatform } from './platform/open-platform.js';
import type { Platform } from './platform/platform.module.js';
import { InvalidFields } from './platform/problems.js';
import type { Settings } from './platform/settings.js';
import { version } from './platform/version.js';
import { AgentDoor } from './transfers/agent/agent-door.service.js';
import { Dispatcher } from './transfers/dispatcher.service.js';

const MAX_JSON_BYTES = 16 * 2 ** 20;
const CALLERS_GRACE_MS = 5000;

export interface Host {
  url: string;
  /** Fires when this node has lost its lease. It must then be stopped, and may be started again. */
  lost?: AbortSignal;
  stop: () => Promise<void>;
}

async function createApi(platform: Platform): Promise<NestFastifyApplication> {
  const adapter = new FastifyAdapter({
    ...(platform.settings.https && { https: await loadCertificate(platform.settings) }),
    bodyLimit: MAX_JSON_BYTES,
    return503OnClosing: false,
    routerOptions: { maxParamLength: 200 },
  });
  const app = await NestFactory.create<NestFastifyApplication>(AppModule.of(platform), adapter, {
    logger: false,
    abortOnError: false,
  });
  const server = adapter.getInstance();
  protectRoutes(server, app.get(Logins), app.get(Audit));
  limitCallers(server);
  await server.register(multipart);
  await serveUi(server);
  app.useGlobalPipes(new StandardSchemaValidationPipe({ exceptionFactory: (issues) => InvalidFields.of(issues) }));
  app.useGlobalFilters(new ErrorFilter(platform.log, auditRefusal.bind(undefined, app.get(Audit))));

  const outline = new DocumentBuilder()
    .setTitle('Zashiki')
    .setVersion(version())
    .addBearerAuth()
    .addSecurityRequirements('bearer')
    .build();
  let document: OpenAPIObject | undefined;
  server.get(
    '/api/openapi.json',
    { config: { permission: EVERYONE } },
    () => (document ??= SwaggerModule.createDocument(app, outline)),
  );
  return app;
}

async function listen(app: NestFastifyApplication, { host, port, home, https }: Settings): Promise<string> {
  await app.init();
  await app.listen(port, host).catch((error: unknown) => {
    const variable = codeOf(error) === 'EADDRINUSE' || codeOf(error) === 'EACCES' ? 'ZASHIKI_PORT' : 'ZASHIKI_HOST';
    throw new UsageError(`Cannot listen on ${host} port ${port} (${messageOf(error)}). Set another ${variable}.`);
  });
  const url = localUrl(host, (app.getHttpServer().address() as AddressInfo).port, https);
  // Not written when it is right, so that a host can start on a full disk and be told to purge.
  if ((await readIfPresent(home.path('address'))) !== `${url}\n`)
    await writeDurably(home.path('address'), `${url}\n`, 0o600);
  return url;
}

/** `environment` holds the settings of the built-in servers. */
export async function startHost(settings: Settings, environment: NodeJS.ProcessEnv = {}): Promise<Host> {
  const gateway = readGatewaySettings(environment, settings.host);
  const platform = await openPlatform(settings, entities);
  let app: NestFastifyApplication | undefined;
  const stop = async (): Promise<void> => {
    platform.shutdown.begin();
    if (app) {
      const server = app.getHttpServer();
      const cut = setTimeout(() => server.closeAllConnections(), platform.cluster.lost?.aborted ? 0 : CALLERS_GRACE_MS);
      await Promise.all([
        new Promise((closed) => server.close(closed)),
        app.get(Dispatcher).stop(),
        app.get(Gateway).stop(),
        app.get(Automation).stop(),
      ]);
      clearTimeout(cut);
      await app.close();
    }
    await platform.close();
  };
  try {
    app = await createApi(platform);
    app.get(AgentDoor).open(app.getHttpServer());
    const url = await listen(app, settings);
    await app.get(Gateway).start(gateway);
    await app.get(Dispatcher).start();
    await app.get(Automation).start(url);
    const { cluster, log } = platform;
    cluster.watch();
    cluster.lost?.addEventListener('abort', () => {
      if (!platform.shutdown.signal.aborted) log.warn('lease lost', { cause: messageOf(cluster.lost!.reason) });
    });
    log.info('host started', { url, home: settings.home.folder, version: version(), node: cluster.node });
    return { url, lost: cluster.lost, stop: () => stop().then(() => log.info('host stopped')) };
  } catch (error) {
    await stop();
    throw error;
  }
}
