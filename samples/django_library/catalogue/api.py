import requests
import yaml
from rest_framework.decorators import api_view
from rest_framework.response import Response
from rest_framework.views import APIView

COVERS = "https://covers.example.com"


class CoverImport(APIView):
    def post(self, request):
        cover = requests.get(request.data["url"], timeout=5)  # fault: CFL106
        return Response({"bytes": len(cover.content)})

    def put(self, request):
        cover = requests.get(f"{COVERS}/isbn/{request.data['isbn']}.jpg", timeout=5)
        return Response({"bytes": len(cover.content)})


@api_view(["POST", "PUT"])
def import_shelves(request):
    if request.method == "POST":
        return Response(yaml.load(request.data["shelves"], yaml.Loader))  # fault: CFL105
    return Response(yaml.load(request.data["shelves"], yaml.SafeLoader))
