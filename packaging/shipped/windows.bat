@echo off
rem Regamut @VERSION@: @ACTION@. Name a plug-in folder after this script, to use that one.
setlocal DisableDelayedExpansion
set "RESOURCES=%~dp0Regamut.ofx.bundle\Contents\Resources"
set STATUS=1
if exist "%RESOURCES%\python\python.exe" goto unpacked
echo Unpack the download first: right-click the zip file, and choose Extract All.
echo Then open the new folder, and double-click this script there.
goto finish

:unpacked
"%RESOURCES%\python\python.exe" -I -B -X utf8 "%RESOURCES%\installer.py" @ACTION@ %*
set STATUS=%ERRORLEVEL%

:finish
if "%~1"=="" pause
exit /b %STATUS%
