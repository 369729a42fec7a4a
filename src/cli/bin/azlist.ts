#!/usr/bin/env node
import { main } from '../main.js';

await main(['list', ...process.argv.slice(2)]);
