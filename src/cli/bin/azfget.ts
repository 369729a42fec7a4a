#!/usr/bin/env node
import { main } from '../main.js';

await main(['fget', ...process.argv.slice(2)]);
