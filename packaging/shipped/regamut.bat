@echo off
rem The regamut command, run by this download's own Python.
"%~dp0Regamut.ofx.bundle\Contents\Resources\python\python.exe" -I -B -X utf8 -m regamut %*
exit /b %ERRORLEVEL%
