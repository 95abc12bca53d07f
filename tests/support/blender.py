# Prints the box of each object that Blender makes of some GLB files, at some times:
# blender -b --factory-startup -P blender.py -- '{"file.glb": [seconds, ...]}'
import json
import sys

import bpy
import numpy

numpy.bool = bool


def box_of(item):
    vertices = item.data.vertices
    points = numpy.empty(3 * len(vertices), numpy.float32)
    vertices.foreach_get("co", points)
    matrix = numpy.array(item.matrix_world)
    x, y, z = (points.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3]).T
    return [float(pick(axis)) for pick in (numpy.min, numpy.max) for axis in (x, z, -y)]


found = {}
for path, times in json.loads(sys.argv[-1]).items():
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=path)
    scene = bpy.context.scene
    found[path] = []
    for time in times:
        frame, share = divmod(time * scene.render.fps, 1)
        scene.frame_set(int(frame), subframe=share)
        graph = bpy.context.evaluated_depsgraph_get()
        shown = (instance.object for instance in graph.object_instances)
        found[path].append([box_of(item) for item in shown if item.type == "MESH" and len(item.data.polygons)])
print("boxes", json.dumps(found))
