#!/usr/bin/env node
import { main } from '../main.js';

await main(['lset', ...process.argv.slice(2)]);
