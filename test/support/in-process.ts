import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { AppModule, entities } from '../../dist/src/app.module.js';
import { openPlatform } from '../../dist/src/platform/open-platform.js';
import { Settings } from '../../dist/src/platform/settings.js';
import { Workspace } from './host.js';

export const CALLER = {
  principal: { name: 'test', role: 'admin', credential: '' },
  actor: 'test',
  gone: new AbortController().signal,
};

/** The built services in this process, with no workers and a clock that the test moves. */
export async function openServices(env: Record<string, string> = {}) {
  const workspace = new Workspace({ ZASHIKI_LOG_LEVEL: 'silent', ...env });
  const platform = await openPlatform(new Settings(workspace.env), entities);
  const time = { now: Date.UTC(2027, 0, 1) };
  platform.clock.now = () => time.now;
  const app = await NestFactory.createApplicationContext(AppModule.of(platform), { logger: false });
  const close = async () => {
    await app.close();
    await platform.close();
    await workspace.close();
  };
  return { app, platform, time, close };
}
