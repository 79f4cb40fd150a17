#!/usr/bin/python3
"""The smallest plugin: it estimates the area of a circle by throwing points at a square."""
import logging
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc

import plugin_pb2 as pb
import plugin_pb2_grpc

KERNEL = """
void replicate(const Params *p, const Streams *s, Outputs *out) {
    real x = uniform(s->point), y = uniform(s->point);
    out->area = x * x + y * y < 1 ? 4 * p->radius * p->radius : 0;
}
"""


class Circle(plugin_pb2_grpc.ModelServicer):
    def Describe(self, request, context):
        return pb.Declaration(
            name="circle",
            version="1",
            parameters=[pb.Parameter(name="radius", default=1, range="(0, inf)")],
            streams=["point"],
            outputs=["area"],
            estimates=[pb.Estimate(name="area", outputs=["area"])],
            kernel=pb.Kernel(file="circle.py", source=KERNEL),
        )

    def Prepare(self, request, context):
        return pb.PrepareResponse(plans=[pb.Plan() for _ in request.configs])

    def Reduce(self, request, context):
        mean = pb.ReduceResponse.Value
        return pb.ReduceResponse(values=[mean(mean=s.means[0], weights=[1]) for s in request.summaries])


if os.environ.get("TIRAGE_PLUGIN") != "model":
    sys.exit("This is a Tirage model plugin. Start it with `tirage run circle`.")
logging.basicConfig()  # or gRPC keeps the traceback of a failed call to itself
socket = os.path.join(os.environ["PLUGIN_UNIX_SOCKET_DIR"], "socket")
server = grpc.server(ThreadPoolExecutor(), options=[("grpc.max_receive_message_length", 256 << 20)])
plugin_pb2_grpc.add_ModelServicer_to_server(Circle(), server)
server.add_insecure_port("unix:" + socket)
server.start()
print(f"1|1|unix|{socket}|grpc", flush=True)
threading.Event().wait()  # the host ends this process
