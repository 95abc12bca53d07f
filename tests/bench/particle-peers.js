// What Rigwire's particles are measured against.

import { MeshBasicMaterial, Scene } from 'three';
import { ApplyForce, ConstantValue, ParticleSystem, PointEmitter, Vector3 } from 'three.quarks';

export const [GRAVITY, STEP] = [-9.80665, 1 / 60];

/** Only the simulation is timed: the system is never handed to a renderer. */
export function quarks(count) {
  const system = new ParticleSystem({
    duration: 1e6,
    looping: false,
    worldSpace: true,
    shape: new PointEmitter(),
    startLife: new ConstantValue(1e6),
    startSpeed: new ConstantValue(1),
    emissionOverTime: new ConstantValue(0),
    emissionBursts: [
      { time: 0, count: new ConstantValue(count), cycle: 1, interval: 1, probability: 1 },
    ],
    behaviors: [new ApplyForce(new Vector3(0, -1, 0), new ConstantValue(-GRAVITY))],
    material: new MeshBasicMaterial(),
  });
  new Scene().add(system.emitter);
  system.update(STEP);
  return system;
}

export function hash(a, b) {
  let bits = (Math.imul(a, 0x9e3779b1) + b + 0x9e3779b1) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 8;
}

/** Gravity, the same curl noise, and the operator's chain written out, over typed arrays. */
export function plainLoop([px, py, pz], [vx, vy, vz], size, strength) {
  const shift = hash(0, 0) >>> 8;
  return () => {
    for (let i = 0; i < px.length; i++) {
      const x = px[i] + (vx[i] * STEP) / 2;
      const y = py[i] + (vy[i] * STEP) / 2;
      const z = pz[i] + (vz[i] * STEP) / 2;
      const skew = (x + y + z) / 3;
      const cx = Math.floor(x + skew);
      const cy = Math.floor(y + skew);
      const cz = Math.floor(z + skew);
      const unskew = (cx + cy + cz) / 6;
      const wx = x - cx + unskew;
      const wy = y - cy + unskew;
      const wz = z - cz + unskew;
      const rankX = +(wy < wx) + +(wz < wx);
      const rankY = +(wy >= wx) + +(wz < wy);
      const rankZ = 3 - rankX - rankY;
      let ax = 0;
      let ay = 0;
      let az = 0;
      for (let corner = 0; corner < 4; corner++) {
        const sx = +(rankX + corner > 2);
        const sy = +(rankY + corner > 2);
        const sz = +(rankZ + corner > 2);
        const dx = wx - sx + corner / 6;
        const dy = wy - sy + corner / 6;
        const dz = wz - sz + corner / 6;
        const nearness = 0.5 - dx * dx - dy * dy - dz * dz;
        if (nearness <= 0) continue;
        const bits = hash(cx + sx + shift, cy + sy + 1021 * (cz + sz));
        const gx = bits / 0x1000000 - 0.5;
        const gy = (bits & 0xffff) / 0x10000 - 0.5;
        const gz = (bits & 0xff) / 0x100 - 0.5;
        const weight = nearness * nearness * 50 * strength;
        ax += (gy * dz - gz * dy) * weight;
        ay += (gz * dx - gx * dz) * weight;
        az += (gx * dy - gy * dx) * weight;
      }
      ay += GRAVITY;
      px[i] = x + (STEP / 2) * (vx[i] += ax * STEP);
      py[i] = y + (STEP / 2) * (vy[i] += ay * STEP);
      pz[i] = z + (STEP / 2) * (vz[i] += az * STEP);
      let value = py[i];
      value = Math.max((Math.min(value * 0.9 + 0.5, 40) + px[i]) / 2, -40);
      value = Math.max((Math.min(value * 0.9 + 0.5, 40) + px[i]) / 2, -40);
      value = Math.max((Math.min(value * 0.9 + 0.5, 40) + px[i]) / 2, -40);
      size[i] = Math.max((Math.min(value * 0.9 + 0.5, 40) + px[i]) / 2, -40);
    }
  };
}
